"""The disjunctive graph, on which the tabu search and the graph annealing work."""
