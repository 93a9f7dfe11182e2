"""Runs, replications, sweeps, advice, benchmarks and the paper's study."""
