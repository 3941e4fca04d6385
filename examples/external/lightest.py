"""An external command. Any program will do; this one is in awk so that it needs no compiler.

assignbench compare mip lightest --plugin examples/external/lightest.py
"""

from assignbench import external

external(
    "lightest",
    ["awk", "-f", "lightest.awk", "{instance}"],
    format="text",
    summary="Each task to the agent for which it is lightest",
)
