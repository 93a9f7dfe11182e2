"""Gaps to the best known values on a folder of instances."""
