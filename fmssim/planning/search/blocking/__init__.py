"""Annealing by insertion, for shops with limited places and no store."""
