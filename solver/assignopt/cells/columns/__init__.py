"""Column generation for cells: the parts that the shared loop needs, and the methods."""
