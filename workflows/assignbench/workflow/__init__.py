"""The Python side of the Snakemake rules."""
