"""Annealing on sequences in time, for parallel machines whose setups need operators."""
