"""Oracles and random instances that the tests share. Nothing here uses a solver."""
