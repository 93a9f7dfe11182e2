"""Re-planning: keep the work that has started, and plan the remaining work."""
