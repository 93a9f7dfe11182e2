"""A scenario at every combination of some keys' values."""
