scheduler: greedy
keep-going: true
rerun-incomplete: true
# The workflow takes a lock of its own, which a killed process cannot leave behind.
nolock: true
# The names of the outputs tell what has changed, so Snakemake's metadata is not needed.
rerun-triggers: [mtime]
# The short steps share Snakemake's process. A job of runs starts a process of its own.
force-use-threads: true
quiet: [host]
