import json
from pathlib import Path

import pytest

from assignbench import load_instance
from assignbench.report.figures.one_run import plot_of_run
from support.harness import invoke, record, rows_of, solved, write_easy, write_variant

pytestmark = pytest.mark.usefixtures("folder")

TREE = "--variant", "bp-lagrangean", "--option", "heuristic=none", "--tree", "tree.csv"


def test_the_tree_file_has_a_line_for_each_node():
    run = solved("gen-d04020", *TREE, "--plot", "tree.png")
    nodes = rows_of("tree.csv")
    assert len(nodes) == run["counters"]["nodes"] > 3 and Path("tree.png").exists()
    assert float(nodes[0]["bound"]) == pytest.approx(run["counters"]["root_bound"])
    assert float(nodes[-1]["incumbent"]) == float(nodes[-1]["global_bound"]) == run["objective"]
    for node in nodes[1:]:
        parent = nodes[int(node["parent"]) - 1]
        assert parent["outcome"] == "branched" and int(node["depth"]) == int(parent["depth"]) + 1


def test_decisions_are_in_the_instances_own_order_whatever_the_seed():
    run = solved("gen-d04020", *TREE, "--seed", 3)
    nodes = rows_of("tree.csv")
    node, path = nodes[run["counters"]["best_node"] - 1], []
    while node["parent"]:
        path.append(node["decision"].split())
        node = nodes[int(node["parent"]) - 1]
    assert len(path) > 1
    for words in path:  # such as "task 3 not to agent 1"
        assert (run["assignment"][int(words[1])] == int(words[-1])) == ("not" not in words)


def test_decisions_use_the_instances_names():
    instance = load_instance("gen-d03012")
    lines = [
        f"lathe {i},job {j},{instance.cost[i, j]},{instance.weight[i, j]},{instance.capacity[i]}"
        for i in range(3)
        for j in range(12)
    ]
    Path("shop.csv").write_text("\n".join(["agent,task,cost,weight,capacity", *lines]))
    solved("shop.csv", *TREE)
    assert " to agent lathe " in rows_of("tree.csv")[1]["decision"]


@pytest.mark.parametrize(
    "words",
    [
        ["gen-c05020", "--variant", "cg-smoothed"],
        ["gen-c05020", "--variant", "cg-diving", "--maximize"],
        ["qp-n015m3", "--variant", "cells-lg-surrogate", "--no-map"],
    ],
)
@pytest.mark.slow
def test_a_plot_is_drawn(words):
    invoke("solve", *words, "--plot", "run.svg")
    assert ("iteration" in Path("run.svg").read_text()) == ("cg-diving" not in words)


def test_the_convergence_plot_draws_the_iterations_that_it_is_given():
    steps = [
        {"iteration": k, "master": 9 - k, "bound": k, "duals_moved": 4 / k, "point_moved": 1 / k}
        for k in (1, 2, 4)
    ]
    figure = plot_of_run(record(), json.loads(json.dumps(steps)), "title")
    drawn = [[list(line.get_ydata()) for line in axes.lines] for axes in figure.axes]
    assert drawn == [[[8, 7, 5], [1, 2, 4]], [[7, 5, 1]], [[4, 2, 1], [1, 0.5, 0.25]]]


def test_a_run_with_nothing_to_show_says_so():
    write_variant("mine", "return Result(assignment=[0, 0, 0])")
    words = write_easy(), "--variant", "mine", "--tree", "t.csv", "--plot", "p.png"
    said = invoke("solve", *words).stderr
    assert "t.csv was not written" in said and "p.png was not written" in said
