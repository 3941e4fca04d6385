"""The runs of a finished suite, as the tables, the audit and notebooks read them."""
