"""Scenarios: TOML files, travel tables, overrides and the starter files."""
