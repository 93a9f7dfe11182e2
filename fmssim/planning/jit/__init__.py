"""What the kernels need from Numba: compiling, caching, tables and random numbers."""
