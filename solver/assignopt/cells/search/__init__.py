"""The heuristics that the thesis reviews, on one table of move gains."""
