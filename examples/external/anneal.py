r"""A program in C with an option, which is tuned on some instances and reported on others.

cc -O2 -o examples/external/anneal examples/external/anneal.c -lm
assignbench compare grasp "anneal[temperature=1|5|25]" --plugin examples/external/anneal.py \
    --instances gap10 --held-out gap11 gap12
"""

from assignbench import external

external(
    "anneal",
    ["./anneal", "{instance}", "{seed}", "{temperature}"],
    format="text",
    options={"temperature": 5.0},
    method="heuristic",
    summary="Simulated annealing over shifts of one task",
)
