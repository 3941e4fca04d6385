"""Right tables give no finding in any format and rounding, and planted errors are found."""

import os
import random

import pytest

from support.results import ROUNDINGS, audited, right_table, with_verdict
from support.tables import FORMATS

pytestmark = pytest.mark.usefixtures("folder")

ROUNDS = int(os.environ.get("TABLE_ROUNDS", "1"))
CASES = [(form, rounding) for form in FORMATS for rounding in ROUNDINGS]


def tables(form, rounding):
    if form == "pdf":
        pytest.importorskip("pdfplumber")
    for seed in range(ROUNDS):
        draw = random.Random(f"{form} {rounding} {seed}")
        comma = form not in ("xlsx", "ods") and draw.random() < 0.4
        yield draw, *right_table(draw, draw.randint(7, 14), ROUNDINGS[rounding], comma=comma)


@pytest.mark.parametrize(("form", "rounding"), CASES)
def test_a_right_table_has_no_finding_and_is_checked_whole(form, rounding):
    for _, rows, _ in tables(form, rounding):
        audit = audited(FORMATS[form](rows))
        assert audit.findings == [], rows
        size = len(rows) - 2
        assert len(with_verdict(audit, "confirmed")) == 4 * size + 2, rows  # all but the times


@pytest.mark.parametrize(("form", "rounding"), CASES)
def test_planted_errors_are_found_and_no_right_value_is_contradicted(form, rounding):
    for draw, rows, sign in tables(form, rounding):
        a, b, c = draw.sample(range(1, len(rows) - 1), 3)
        too_good = (a, 3, int(rows[a][1]) - sign * draw.randint(1, 9))
        too_tight = (b, 2, int(rows[b][1]) + sign * draw.randint(1, 9))
        wrong_gap = (c, 4, float(rows[c][4].replace(",", ".")) + 7)
        row, column, value = planted = draw.choice([too_good, too_tight, wrong_gap])
        text = f"{value:.2f}" if planted is wrong_gap else str(value)
        rows[row][column] = text.replace(".", ",") if "," in rows[row][4] else text
        audit = audited(FORMATS[form](rows))
        (table,) = audit.tables
        accused = [
            (table.rows.index(number.row) + 1, number.column.position)
            for number in audit.numbers
            if number.ruling.verdict == "contradicted"
        ]
        assert accused == [(row, column)], rows
