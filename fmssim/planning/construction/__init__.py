"""Construction heuristics: plans that are built at once, without a search."""
