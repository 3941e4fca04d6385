import pytest

from assignopt import InputError
from assignopt.formats.files import read_instances
from assignopt.formats.orlib import read_orlib

CLEAN = "2 3\n1 2 3000\n4 5.5 6\n7 8 9\n10 11 12\n30 40\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        f"1\n{CLEAN}",
        CLEAN.replace("\n", " "),
        "1 " + CLEAN.replace("\n", " "),
        CLEAN.replace(" ", "\n"),
        CLEAN.replace(" ", "\t").replace("\n", "\n\n"),
        CLEAN.replace("3000", "3e3").replace("12", "12.0").replace("2 3\n", "2.0 3.0\n"),
        CLEAN.replace("5.5", "5,5"),
        CLEAN.replace("3000", "3,000"),
        CLEAN.replace("3000", "3.000").replace("5.5", "5,5"),
        CLEAN.replace(" ", ","),
        CLEAN.replace(" ", ", "),
        CLEAN.replace(" ", ";").replace("5.5", "5,5"),
        CLEAN.replace("4 5.5 6", '4,"5,5",6'),
        f"# agent, task, cost: 1 2 3\n{CLEAN}".replace("30 40", "30 40  // 2 capacities"),
        f"Plant 7, week 12 of 2024\n{CLEAN}END\n",
        f"[2024 data]\n{CLEAN}",
        CLEAN.replace("7 8", "Weights (table 2):\n7 8"),
    ],
)
def test_ordinary_files_give_the_same_instance(saved, text):
    (stored,) = read_instances(saved(text))
    assert stored.instance.cost.tolist() == [[1, 2, 3000], [4, 5.5, 6]]
    assert stored.instance.weight.tolist() == [[7, 8, 9], [10, 11, 12]]
    assert stored.instance.capacity.tolist() == [30, 40]


@pytest.mark.parametrize("costs", ["1.234, 2", "1.234,2", "1.234 2", "1.234 ,2"])
def test_a_separating_comma_makes_no_thousands(saved, costs):
    (stored,) = read_instances(saved(f"1 2\n{costs}\n1, 1\n5\n"))
    assert stored.instance.cost.tolist() == [[1.234, 2]]


def test_a_counted_file_holds_several_in_the_sense_asked_for(saved):
    stored = read_instances(saved(f"2\n{CLEAN}Problem 2\n1 1\n5\n6\n7\n"), sense="max")
    assert [(s.instance.tasks, s.instance.sense) for s in stored] == [(3, "max"), (1, "max")]


COSTS, WEIGHTS = "1 2 3000\n4 5.5 6\n", "7 8 9\n10 11 12\n"


@pytest.mark.parametrize(
    "text",
    [
        f"2 3\nWeights\n{WEIGHTS}Costs\n{COSTS}Capacities\n30 40\n",
        f"2 3\n# capacity\n30 40\n# cost\n{COSTS}# weight\n{WEIGHTS}",
        f"2 3\nResource consumed when a job is done:\n{WEIGHTS}What it will cost:\n{COSTS}30 40\n",
        f"2 3\n{WEIGHTS}Costs\n{COSTS}30 40\n",
        f"2\n2 3\nWeights\n{WEIGHTS}Costs\n{COSTS}30 40\nProblem 2\n{CLEAN}",
        f"# costs\n# weights\n# capacities\n{CLEAN}",
        f"agents, tasks, costs, weights, capacities\n{CLEAN}",
    ],
)
def test_headings_give_the_order_of_the_blocks(saved, text):
    for stored in read_instances(saved(text)):
        assert stored.instance.cost.tolist() == [[1, 2, 3000], [4, 5.5, 6]]
        assert stored.instance.weight.tolist() == [[7, 8, 9], [10, 11, 12]]
        assert stored.instance.capacity.tolist() == [30, 40]


def test_a_block_of_profits_is_maximized(saved):
    (stored,) = read_instances(saved(f"2 3\nProfits\n{COSTS}Weights\n{WEIGHTS}30 40\n"))
    assert stored.instance.sense == "max"


def test_only_lines_as_long_as_the_agents_are_many_get_a_warning(saved, caplog):
    for text in CLEAN, CLEAN.replace(" ", "\n"), "2 2\n1 2\n3 4\n5 6\n7 8\n9 9\n":
        read_instances(saved(text))
    assert not caplog.text
    read_instances(saved("2 3\n1 4\n2 5\n3 6\n7 10\n8 11\n9 12\n30 40\n"))
    assert "each block has 3 lines of 2 numbers, so its rows may be tasks" in caplog.text


TWO_WAYS = "2 4 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1"


def test_the_lines_decide_between_a_count_and_m(saved):
    assert len(read_instances(saved(TWO_WAYS.replace("2 4 ", "2 4\n")))) == 1
    assert len(read_instances(saved(TWO_WAYS.replace("2 4 1 ", "2\n4 1\n")))) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TWO_WAYS, "could count the instances or the agents"),
        (CLEAN[:-3], "expected 16 numbers for 2 agents and 3 tasks .*, found 15"),
        (CLEAN[:-3].replace(" ", ","), "expected 16 numbers .*, found 15"),
        (f"{CLEAN}9", "expected 16 numbers .*, found 17"),
        (f"3\n{CLEAN}{CLEAN}", "expected 3 instances, found 2"),
        (f"2\n{CLEAN}{CLEAN[:-3]}", "instance 2 of 2: expected 16 numbers .*, found 15"),
        # cut off just where the numbers would fit 2 agents and 2 tasks
        (f"2\n{CLEAN}".partition("10")[0], "instance 1 of 2: expected 16 numbers .*, found 11"),
        (CLEAN.replace("8", "8O"), "line 4: '8O' is not a number"),
        (CLEAN.replace("7", "x"), "line 4: 'x' is not a number"),
        (CLEAN.replace("30 40", "30\nx"), "found 15 .line 7 is not numbers: 'x'"),
        (CLEAN.replace("5.5", "5").replace("3000", "3,000"), "line 2: .* could be 3000 or 3.000"),
        (CLEAN.replace("5.5", "nan"), r"cost\[1\]\[1\] is not a finite number"),
        (CLEAN.replace("8", "-8"), r"weight\[0\]\[1\] is negative"),
        ("5 1000000000\n1 2 3\n", "1,000,000,000 tasks is beyond the limit"),
        (f"1000000000\n{CLEAN}", "limit of 10,000 instances"),
        ("0 3\n", "agents must be a whole number above 0, not 0"),
        ("2 3.5\n", "tasks must be a whole number above 0, not 3.5"),
        ("<!DOCTYPE html><title>404</title>", "is a web page"),
        (f"2 3\nCosts\n1 2 3\nWeights\n4 5 6\n{WEIGHTS}30 40", "heading weight on line 4"),
        ("NAME gap\nROWS\n N cost\n E once\nCOLUMNS\n x cost 1\n", "is an MPS model"),
        ("hello\n", "holds no numbers"),
        (" \n", "is empty"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(saved, text, cause):
    with pytest.raises(InputError, match=rf"input\.txt: .*{cause}"):
        read_instances(saved(text))


@pytest.mark.parametrize(
    ("first", "second", "cost"),
    [("Time", "", [4, 6]), ("Zeit", "Bedarf", [4, 6]), ("Time", "Costs", [2, 3])],
)
def test_times_that_come_first_are_the_costs_unless_others_are(first, second, cost):
    (stored,) = read_orlib(f"1 2\n# {first}\n4 6\n# {second}\n2 3\n9\n")
    assert stored.instance.cost.tolist() == [cost] and len(stored.warnings) == 1


def test_a_file_of_another_layout_is_described(saved):
    text = "4\n2\n500\n\n7 8\n\n3 4 2 5\n4 2 5 3\n\n9 4 7 6\n5 8 3 9\n"
    found = "a column of 3 numbers, a line of 2 numbers, a 2 × 4 matrix, a 2 × 4 matrix"
    with pytest.raises(InputError, match=f"holds {found}.* headings .* give their order"):
        read_instances(saved(text))
