"""Annealing for shops with limited places and no store: it takes parts out and inserts them again."""
