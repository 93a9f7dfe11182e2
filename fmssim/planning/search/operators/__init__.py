"""A genetic algorithm for the makespan where machines wait for operators who are always there."""
