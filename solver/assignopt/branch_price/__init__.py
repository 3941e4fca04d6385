"""Branch-and-price: a tree search for any assignment problem, and its parts for the GAP."""
