"""The process of one job. It reads its batch from standard input, and ends when that closes."""

import os
import signal
import sys
import threading

from assignbench.process import collect_garbage_rarely, one_thread


def _end_with_the_workflow(pipe: int) -> None:
    os.read(pipe, 1)
    os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    one_thread()
    collect_garbage_rarely()
    from assignbench.workflow.batch import Batch  # imports NumPy, so after `one_thread`

    batch = Batch.model_validate_json(sys.stdin.buffer.readline())
    threading.Thread(target=_end_with_the_workflow, args=[os.dup(0)], daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # a variant that reads its input must not wait
    batch.carry_out()
