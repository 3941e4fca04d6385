"""The exact methods that the thesis left open."""
