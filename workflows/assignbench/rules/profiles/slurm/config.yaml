# Needs `pip install ".[slurm]"` and a file system that the nodes share.
# Name the account and the partition with --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 100
latency-wait: 60
