"""The command that each rule runs: `SUITE fetch`, `SUITE run JOB` or `SUITE report`."""

import sys

from assignbench.process import collect_garbage_rarely, one_thread

if __name__ == "__main__":
    one_thread()
    collect_garbage_rarely()
    from assignbench.workflow.steps import take_step  # imports NumPy, so after `one_thread`

    take_step(*sys.argv[1:])
