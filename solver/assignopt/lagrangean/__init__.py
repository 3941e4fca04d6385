"""Lagrangean relaxations of the GAP, and the methods that search for their multipliers."""
