"""Utilization, flow times and confidence intervals."""
