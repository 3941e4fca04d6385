"""What the five papers print: the values, the shape of each table, and its formulas."""
