"""Solvers and lower bounds, behind one `solve`."""
