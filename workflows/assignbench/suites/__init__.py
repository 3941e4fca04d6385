"""Suites: which variants run on which instances, declared in YAML."""
