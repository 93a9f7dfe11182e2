"""Simulated annealing, for every scenario that the decoder supports."""
