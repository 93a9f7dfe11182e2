"""Plans and schedules as tables and as JSON."""
