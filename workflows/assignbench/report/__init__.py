"""The outputs of a suite: its tables, its figures, its page and its summary."""
