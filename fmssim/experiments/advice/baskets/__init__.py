"""The best purchases for a budget, and for every smaller one."""
