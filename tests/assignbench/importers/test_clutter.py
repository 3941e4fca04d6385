"""Right tables among clutter: no number is accused or lost, and planted errors are flagged."""

import os
import random
import re
from collections import Counter

import pytest

from support import tables
from support.results import audited, right_table, with_verdict

pytestmark = pytest.mark.usefixtures("folder")

ROUNDS = int(os.environ.get("TABLE_ROUNDS", "3"))
PROSE = [
    "we ran each of the methods 10 times on",
    "all instances, and kept the best of those",
    "runs. The limit of 600 seconds was never",
    "reached, as section 4 shows in some detail",
]
MACROS = [r"\best{@}", r"\textbf{@}", r"$\mathbf{@}$", r"@\phantom{0}", r"\cellcolor{gray!20}@"]
MACROS += [r"@\cite{a1}", r"@\unproved", r"\mine{@}\tnote{2}", "@ % 17\n"]
HIDDEN = [
    "@<span hidden>7</span>",
    '<span style="display: none"><span>0</span>1</span>@',
    "<math><semantics><mn>@</mn><annotation>@</annotation></semantics></math>",
    "<b>@</b><sup>3</sup>",
    "<del>12</del> @",
]


def dressed(draw, rows, dresses):
    """Some numbers in a dress, in which @ stands for the number."""
    return [rows[0]] + [
        [
            name,
            *(
                draw.choice(dresses).replace("@", c) if c and draw.random() < 0.2 else c
                for c in rest
            ),
        ]
        for name, *rest in rows[1:]
    ]


def with_totals(draw, rows):
    """A row of maxima whose label stands beside its number, and not among the names."""
    largest = max((row[-1] for row in rows[1:-1]), key=float)
    return [*rows, ["", "", "", "", "MAX", largest]] if draw.random() < 0.5 else rows


def beside_prose(draw, rows):
    lines = tables.aligned(rows).splitlines()
    if draw.random() < 0.5:
        return [f"{line}      {PROSE[k % 4]}" for k, line in enumerate(lines)]
    return [f"{PROSE[k % 4]:<45}{line}" for k, line in enumerate(lines)]


def among_prose(text):
    return f"{' '.join(PROSE)}\n\n{text}\n{' '.join(PROSE)}\n"


def cluttered(form, draw, rows):
    rows = dressed(draw, rows, ["@*", "@†", "@ ‡"] if form != "markdown" else ["@†", "**@**"])
    if form == "latex":
        header = [cell.replace("%", r"\%") for cell in rows[0]]
        lines = (" & ".join(row) for row in dressed(draw, [header, *rows[1:]], MACROS))
        return among_prose("\\begin{tabular}{lrrrrr}\n" + "\\\\\n".join(lines) + "\\end{tabular}")
    if form == "html":
        lines = ["<tr><td>" + "<td>".join(row) for row in dressed(draw, rows, HIDDEN)]
        lines.insert(2, f"<tr hidden><td>{rows[1][0]}<td>1<td>2<td>3<td>4<td>5")
        return among_prose("<table>" + "\n".join(lines) + "</table>")
    if form == "aligned":
        return among_prose("\n".join(beside_prose(draw, rows)) + "\n")
    if form == "pdf":
        pytest.importorskip("pdfplumber")
        lines = beside_prose(draw, rows)
        return tables.pdf([[line.ljust(max(map(len, lines)))] for line in lines])
    if form in ("xlsx", "ods"):
        return tables.FORMATS[form]([[PROSE[0]], [], *rows, [], [PROSE[2]]])
    return among_prose(tables.FORMATS[form](rows))


def cases(form):
    for seed in range(ROUNDS):
        draw = random.Random(f"{form} {seed}")
        rows, sign = right_table(draw, draw.randint(7, 14))
        yield draw, with_totals(draw, rows), sign


@pytest.mark.parametrize("form", tables.FORMATS)
def test_no_number_is_accused_and_each_is_read_or_listed(form):
    for draw, rows, _ in cases(form):
        audit = audited(content := cluttered(form, draw, rows))
        assert audit.findings == [], content
        printed = Counter(float(c) for row in rows[1:] for c in row[1:] if c and c != "MAX")
        read = Counter(float(number.text) for number in audit.numbers if number.text)
        listed = re.findall(r"\d+(?:\.\d+)?", " ".join(each.text for each in audit.unread))
        assert read <= printed <= read + Counter(map(float, listed)), content
        assert len(with_verdict(audit, "confirmed")) >= 4 * sum(map(all, rows[1:])), content


@pytest.mark.parametrize("form", tables.FORMATS)
def test_each_planted_error_is_flagged_and_no_other_number_is_contradicted(form):
    for draw, rows, sign in cases(form):
        a, b, c = draw.sample([row for row in rows[1:] if all(row)], 3)
        a[3] = str(int(a[1]) - sign * draw.randint(1, 9))  # a solution beyond the optimum
        b[2] = str(int(b[1]) + sign * draw.randint(1, 9))  # and so a bound
        c[4] = f"{float(c[4]) + 7:.2f}"
        audit = audited(content := cluttered(form, draw, rows))
        planted = {float(a[3]), float(b[2])}
        if audit.tables[0].columns[4].formula:  # three wrong rows of seven leave it unknown
            planted.add(float(c[4]))
        accused, doubted = (
            {*map(float, with_verdict(audit, v))} for v in ("contradicted", "undecided")
        )
        assert accused <= planted <= accused | doubted, content
