scheduler: greedy
keep-going: true
rerun-incomplete: true
# The workflow takes a lock of its own, which a killed process cannot leave behind.
nolock: true
quiet: [rules, host]
