"""The built-in variants, one module for each family."""
