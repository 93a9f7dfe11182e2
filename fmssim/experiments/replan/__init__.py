"""Re-planning: keep what has begun, and plan the rest from the present."""
