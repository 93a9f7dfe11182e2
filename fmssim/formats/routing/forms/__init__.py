"""Routing tables that have no row for each option. Each is rewritten as one that has."""
