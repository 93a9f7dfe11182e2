"""What is left to plan, once a history has fixed what began before the present."""
