"""Instances by name: the public catalog and its downloads, recipes, and files."""
