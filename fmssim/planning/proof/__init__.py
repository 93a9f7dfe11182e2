"""Branch and bound for very small shops, which raises the lower bound to the optimum."""
