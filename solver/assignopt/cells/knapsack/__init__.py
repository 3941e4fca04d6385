"""The quadratic knapsack: the best set of cells for one switch."""
