"""What each assumption costs, and what to buy."""
