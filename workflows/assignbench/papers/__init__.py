"""Papers as data: the format of a paper's folder, and its model. Ours are in `data/papers`."""
