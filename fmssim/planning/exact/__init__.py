"""The two exact solvers, and what they share: a starting plan, a horizon and a child process."""
