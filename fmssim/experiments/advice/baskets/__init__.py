"""The best basket (set of purchases) for a budget, and for every smaller budget."""
