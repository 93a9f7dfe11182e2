"""Tabu search, for the makespan under the paper's assumptions."""
