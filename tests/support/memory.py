"""The peak memory of a command."""

import subprocess
import sys

# A process inherits its parent's peak, so a small parent stands between pytest and the command.
_PARENT = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def with_peak_memory(*command):
    """What the command prints, and its megabytes."""
    output = subprocess.check_output([sys.executable, "-c", _PARENT, *command], text=True)
    *said, peak = output.splitlines()
    return "\n".join(said), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)
