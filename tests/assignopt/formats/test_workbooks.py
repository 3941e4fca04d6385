import io
import re
import sys
import zipfile

import openpyxl
import pytest

from assignopt import InputError, read
from assignopt.formats import limits
from assignopt.formats.grids import csv_grid, workbook_grids
from assignopt.formats.table import grid_rows
from support.harness import ROOT
from support.tables import ods, xlsx

CASES = ROOT / "tests" / "cases" / "faults"
SHEETS = {"cost": [[], ["", "name", "value"], ["", "Ana", 1.234], ["", "Bo", 7]], "empty": []}


@pytest.mark.parametrize("workbook", [xlsx, ods])
def test_a_sheet_keeps_its_places_and_its_numbers(workbook):
    (grid,) = workbook_grids(workbook(SHEETS))
    assert grid.rows[2:] == [["", "Ana", "1.234"], ["", "Bo", "7"]]
    assert (grid.number(2, 2), grid.place(2, 2)) == (1.234, "sheet 'cost', cell C3")
    rows = grid_rows(grid, "file", ["name", "value"])
    assert [(row.line, row.number("value")) for row in rows] == [(3, 1.234), (4, 7)]
    assert grid_rows(grid, "file", ["name", "weight"]) is None
    with pytest.raises(InputError, match="cell B3: 'Ana' is not a number"):
        grid.number(2, 1)


@pytest.mark.parametrize(
    ("corner", "cause"),
    [
        ("Z500000", "limit of 10,000,000 cells; sheet 'Sheet' reaches to row 500,000"),
        pytest.param(
            "CQ1000000",
            "delete stray cells",
            marks=[] if sys.platform == "linux" else pytest.mark.skip("no cap on memory"),
        ),
    ],
)
def test_a_small_workbook_with_a_vast_sheet_is_refused(saved, corner, cause):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active[corner] = 1
    book.save(data)
    with pytest.raises(InputError, match=cause):
        read(saved(data.getvalue()))


def test_the_unpacked_size_is_limited(saved, monkeypatch):
    data = xlsx({"s": [["a" * 30_000]]})
    monkeypatch.setattr(limits, "MAX_BYTES", 20_000)
    with pytest.raises(InputError, match="20,000 bytes when unpacked"):
        read(saved(data))


def test_damage_is_named(saved):
    document = io.BytesIO()
    with zipfile.ZipFile(document, "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
    for data in [xlsx(SHEETS)[:900], document.getvalue(), b"\xd0\xcf\x11\xe0" + bytes(600)]:
        with pytest.raises(
            InputError, match=r"input\.txt: (is a damaged|cannot be read as a workbook)"
        ):
            read(saved(data))


@pytest.mark.parametrize("text", ["a,b\n1.5,2\n", "Title, long\na;b\n1,5;2\n", "a\tb\n1,5\t2\n"])
def test_a_csv_file_is_one_grid(text):
    grid = csv_grid(text)
    assert (grid.rows[-2], grid.number(-1, 0)) == (["a", "b"], 1.5)


def test_a_workbook_is_read_where_memory_cannot_be_capped(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['resource'] = None")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert workbook_grids(xlsx(SHEETS))[0].number(3, 2) == 7


def test_a_formula_saved_as_0_and_never_computed_is_refused():
    with pytest.raises(InputError, match=r"cell B2: the formula '=2\*2' was never computed"):
        read(CASES / "uncomputed-formula.xlsx")


def plant(last_cost=3, total=None):
    cost = [["Cost", "x", "y"], ["Ana", 4, 6], ["Bo", 7, last_cost], *([total] if total else [])]
    hours = [["Hours", "x", "y", "Capacity"], ["Ana", 2, 3, 5], ["Bo", 3, 1, 4]]
    return xlsx({"hours": hours, "cost": cost})


def test_a_formula_with_no_value_does_not_forbid_its_pair(saved):
    with pytest.raises(InputError, match=r"sheet 'cost', cell C3: the formula '=1\+2'"):
        read(saved(plant(last_cost="=1+2")))


def test_totals_need_not_have_been_computed(saved):
    data = plant(total=["Total", "=SUM(B2:B3)", "=SUM(C2:C3)"])
    assert read(saved(data)).cost.tolist() == [[4, 6], [7, 3]]


@pytest.mark.parametrize(("value", "on_load"), [(3, b"1"), (0, b"0")])
def test_a_formula_counts_with_its_saved_value(saved, value, on_load):
    with zipfile.ZipFile(io.BytesIO(plant(last_cost="=A9"))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    with zipfile.ZipFile(computed := io.BytesIO(), "w") as book:
        for name, xml in parts.items():
            xml = re.sub(rb"</f><v( ?/|></v)>", b"</f><v>%d</v>" % value, xml)
            book.writestr(name, xml.replace(b'OnLoad="1"', b'OnLoad="%s"' % on_load))
    assert read(saved(computed.getvalue())).cost[1, 1] == value


def test_a_hidden_sheet_is_left_out_and_named(caplog):
    assert read(CASES / "hidden-instance.xlsx").cost[0, 0] == 4
    assert "hidden-instance.xlsx: the sheet 'old' is hidden, and was left out" in caplog.text
