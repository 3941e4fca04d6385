"""Variants: the solvers that the benchmark can run, built in or the user's own."""
