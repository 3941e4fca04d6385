from assignbench.report.tables.latex import latex
from assignbench.report.tables.sheet import Column, Sheet, numbers, words


def floats_of(sheet):
    return latex(sheet).split(r"\begin{table}")[1:]


def test_a_wide_table_continues_in_floats_that_name_each_row_and_lose_no_value():
    values = [f"≥ {k}.50 (0.25 to 99.75)" for k in range(10, 22)]
    columns = [*words("instance"), *numbers(*(f"ratio {k}" for k in range(12)))]
    floats = floats_of(Sheet("wide", "Wide", columns, [["c05100", *values]], ["A note."]))
    assert len(floats) == 3 and all("c05100 &" in each for each in floats)
    assert ["A note." in each for each in floats] == [False, False, True]
    for value in values:
        assert "".join(floats).count(value.replace("≥", r"$\geq$")) == 1


def test_the_columns_under_one_heading_stay_in_one_float():
    variants = [f"variant{k}" for k in range(7)]
    columns = [Column(title, group=name) for name in variants for title in ("gap", "time", "nodes")]
    floats = floats_of(Sheet("t", "T", [*words("row"), *columns], [["x", *["123456.789"] * 21]]))
    assert len(floats) > 1
    assert all("".join(floats).count(rf"\multicolumn{{3}}{{c}}{{{x}}}") == 1 for x in variants)


def test_a_table_without_rows_is_one_float():
    assert len(floats_of(Sheet("empty", "Empty", words("claim"), []))) == 1
