"""Seeded instance generators. A seed gives the same instance on every machine and version."""
