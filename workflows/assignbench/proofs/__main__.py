"""The command of a proof's jobs: `FOLDER JOB`."""

import sys
from pathlib import Path

from assignbench.process import collect_garbage_rarely, one_thread

if __name__ == "__main__":
    one_thread()
    collect_garbage_rarely()
    from assignbench.proofs.files import Folder  # these import NumPy, so after `one_thread`
    from assignbench.proofs.job import do_job

    do_job(Folder(Path(sys.argv[1])), int(sys.argv[2]))
