"""Routings: long and wide tables, benchmark files and random instances."""
