"""Scenario, plan and schedule: frozen data and its validation."""
