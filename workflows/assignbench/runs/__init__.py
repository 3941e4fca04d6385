"""Runs: each is supervised, rechecked, and kept as one record."""
