"""Compact models of the cell problems, on HiGHS."""
