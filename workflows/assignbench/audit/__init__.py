"""The audit: one verdict and a reason for each printed value, from general rules."""
