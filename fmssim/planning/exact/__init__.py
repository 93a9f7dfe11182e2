"""What the two exact solvers share: a starting plan, a horizon, and a process that can be ended."""
