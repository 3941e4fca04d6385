"""Dual homing: two patterns of traffic on one network."""
