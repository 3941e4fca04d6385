import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assignopt import InputError
from assignopt.formats import limits
from assignopt.formats.table import read_table, write_table


@pytest.mark.parametrize(
    "text",
    [
        "name,cpu_seconds\na,1234.5\nb,-2\n",
        "name;cpu_seconds\na;1.234,5\nb;-2\n",
        "name\tcpu_seconds\na\t1 234,5\nb\t−2\n",
        'name,cpu_seconds\n"a","1,234.50"\nb, -2.0',
        "sep=;\nname;cpu_seconds\na;1,2345e3\nb;-2\n",
        'Results, 5" disk\n"open quote\n\n,,\nname,cpu_seconds\na,1234.5\nb,-2\n',
        " CPU Seconds ,notes,NAME\n1234.5,x,a\n,,\n\n-2,,b\n",
        "name,cpu_seconds\na,1234.5,\nb,-2,\n",
        "name,cpu_seconds\n# a note, with a comma\na,1234.5\nName,CPU seconds\nb,-2\n",
        'name,notes,cpu_seconds\na,"two\nlines",$1234.5\nb,,-$2\n',
    ],
)
def test_ordinary_tables_read_alike(saved, text):
    rows = read_table(saved(text), ["name", "cpu_seconds"], ["mark"])
    found = [(row["name"], row.number("cpu_seconds"), row["mark"]) for row in rows]
    assert found == [("a", 1234.5, ""), ("b", -2, "")]


def test_rows_know_their_lines(saved):
    rows = read_table(saved('title\n\na,b\n1,"x\ny"\n\n2,z\n'), ["a", "b"])
    assert [row.line for row in rows] == [4, 7]


def test_text_and_printed_precision_are_kept(saved):
    first, second = read_table(saved("table;value\n4.10;0,50\n#1;\n"), ["table", "value"])
    assert (first["table"], str(first.decimal("value"))) == ("4.10", "0.50")
    assert (second["table"], second.number("value"), second.decimal("value")) == ("#1", None, None)


@pytest.mark.parametrize(
    ("text", "numeric", "value"),
    [
        ("a;b\n1,234;\n0,5;\n", (), 1.234),
        ("a;b\n1.234;\n0,5;\n", (), 1234),
        ("a;b\n1,234;\n0.5;\n", (), 1234),
        ("a;b\n1,234;0,5\n", (), 1.234),
        ("a;b\n1,234;0.5\n", ("a", "b"), 1234),
        ("a;b\n1,234;4.10\n2,5;4.11\n", (), 1.234),
        ("a,b\n1.234,7\n", (), 1.234),
        ('a,b\n"1,234,567",7\n', (), 1234567),
    ],
)
def test_the_rest_of_the_file_decides_the_decimal_mark(saved, text, numeric, value):
    assert read_table(saved(text), ["a", "b"], numeric=numeric)[0].number("a") == value


@pytest.mark.parametrize(
    "text", ['a,b\n"1,234",7\n', "a;b\n1.234;7\n", "a;b\n1,234;4.10\n", "a;b\n1,234;\n0,5;\n0.5;\n"]
)
def test_an_undecided_mark_is_refused_with_both_readings(saved, text):
    with pytest.raises(InputError, match=r"line 2, column a: .* could be 1234 or 1\.234"):
        read_table(saved(text), ["a", "b"])[0].number("a")


@pytest.mark.parametrize("cell", ["nan", "inf", "1e999", "n/a", "1_0", "1,2,3", "5%", "10²", "-"])
def test_a_bad_number_is_refused_by_position(saved, cell):
    with pytest.raises(InputError, match=r"input\.txt: line 2, column b: "):
        read_table(saved(f"a;b\nx;{cell}\n"), ["a", "b"])[0].number("b")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("1,2\n", "has no header; expected the columns a, b"),
        ("a,c\n1,2\n", "line 1 has no column b"),
        ("a,b,A\n1,2,3\n", "the column a twice"),
        ("a,b\nx,1,5\n", "line 2 has 3 fields, expected 2"),
        ("a,b,note\nx,1,\ny,1,5,\n", "line 3 has 4 fields, expected 3"),
        ("a,b\nx,1\ny", "line 3 has 1 field"),
        ('a,b\nx,"1\ny,2\nz,3\n', "line 2: a quotation mark is left open"),
    ],
)
def test_a_malformed_table_is_refused(saved, text, cause):
    with pytest.raises(InputError, match=rf"input\.txt: .*{cause}"):
        read_table(saved(text), ["a", "b"])


def test_rows_are_limited(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="limit of 2 rows"):
        read_table(saved("a\n1\n2\n3\n"), ["a"])


def test_formulas_are_guarded_and_numbers_are_not(tmp_path):
    write_table(tmp_path / "t", ["=a"], [["=1+1"], ["@x"], ["-x"], ["+1+1"], [-0.5], ["-1e-05"]])
    written = (tmp_path / "t").read_text().split()
    assert written == ["'=a", "'=1+1", "'@x", "'-x", "'+1+1", "-0.5", "-1e-05"]


@settings(max_examples=80)
@given(st.lists(st.text("=+-@#'\",; 1.é", min_size=1).map(str.strip).filter(bool), min_size=2))
def test_written_text_reads_back(tmp_path_factory, cells):
    path, rows = tmp_path_factory.getbasetemp() / "back.csv", [cells[:2], cells[-2:]]
    write_table(path, ["a", "b"], rows)
    assert [[row["a"], row["b"]] for row in read_table(path, ["a", "b"])] == rows
