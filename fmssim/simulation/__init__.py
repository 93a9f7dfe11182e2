"""The SimPy model, which executes a plan and records what happened."""
