import numpy as np
import pytest

from assignopt import InputError
from assignopt.formats.files import Labels
from assignopt.formats.solutions import Solution, read_solution, write_solution

LABELS = Labels(("=Ana()", "1"), ("# pão", "a, b", "0"))


@pytest.mark.parametrize("name", ["s.csv", "s.json"])
@pytest.mark.parametrize("labels", [None, LABELS])
@pytest.mark.parametrize("second", [None, [0, 0, 1]])
def test_a_written_solution_reads_back(tmp_path, name, labels, second):
    write_solution(tmp_path / name, np.array([1, 0, 1]), labels, second)
    assert read_solution(tmp_path / name, labels) == Solution([1, 0, 1], second)


def test_names_are_written_for_a_spreadsheet(tmp_path):
    write_solution(tmp_path / "s.csv", [1, 0, 1], LABELS)
    expected = "\ufefftask,agent\n'# pão,1\n\"a, b\",'=Ana()\n0,1\n"
    assert (tmp_path / "s.csv").read_bytes() == expected.encode()


@pytest.mark.parametrize(
    "text",
    [
        "1 0 2",
        "1,0,2\n",
        "agent\n1\n0\n2\n",
        "# by task, agent\n1.0 0.0 2.0\n",
        "[1, 0, 2]",
        '{"objective": 7, "assignment": [1, 0, 2], "assignment2": null}',
        "Agent;Task\n2;2\n1;0\n0;1\n",
    ],
)
def test_every_form_gives_the_same_solution(saved, text):
    assert read_solution(saved(text)) == Solution([1, 0, 2])


@pytest.mark.parametrize(
    ("text", "labels", "cause"),
    [
        ("1 0.5 2", None, "task 1: agent 0.5 is not a whole number"),
        ("1\nO\n2\n", None, "line 2 is not numbers"),
        ("[1, true]", None, "task 1: agent True"),
        ('{"assignment": null}', None, 'holds no "assignment"'),
        ("task\n0\n1\n", None, "has no column agent"),
        ("task,agent\n1,0\n2,0\n", None, r"task 0 \(counting from 0\) has no agent"),
        ("task,agent\n0,0\n0,1\n", None, "line 3: task '0' is assigned twice"),
        ("task,agent\n0,Bo\n", LABELS, "line 2: agent 'Bo' is not in the instance"),
        ("task,agent\n0,1\n", LABELS, "task '# pão' has no agent"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(saved, text, labels, cause):
    with pytest.raises(InputError, match=rf"input\.txt: .*{cause}"):
        read_solution(saved(text), labels)
