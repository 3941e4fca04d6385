"""Writing a suite's outputs from its data. Nothing here solves or downloads."""

from collections.abc import Iterator
from pathlib import Path

from assignbench.analysis.frame import tidy_rows
from assignbench.analysis.study import Study
from assignbench.audit.evidence import write_solutions
from assignbench.layout import Layout
from assignbench.report.contents import Contents, contents_of, other_code_note, plots_of
from assignbench.report.figures.style import Plot, save
from assignbench.report.page import page
from assignbench.report.summary import summary
from assignbench.report.tables.differences import committed_study, differences
from assignbench.report.tables.findings import write_audit
from assignbench.report.tables.render import latex_document, markdown_text, write_sheet
from assignopt.formats.atomic import write_atomically
from assignopt.formats.table import write_table


def build(layout: Layout) -> list[Path]:
    """Write the tables, the figures, the page and the summary, and return their paths."""
    study = Study.load(layout)
    contents = contents_of(study)
    plots = list(plots_of(contents))
    files = [*write_tables(contents, layout.tables)]
    for plot in plots:
        files += _write_figure(plot, study, layout.figures)
    _remove_outdated(layout, files)
    if study.papers and not study.paper and (committed := committed_study(layout.root)):
        contents.differences = differences(study, committed)
    contents.other_code = other_code_note(study, layout.root)
    write_atomically(layout.page, page(contents, plots, layout))
    write_atomically(layout.summary, summary(contents, layout))
    return [*files, layout.page, layout.summary]


def write_tables(contents: Contents, folder: Path) -> Iterator[Path]:
    study, sheets = contents.study, contents.sheets
    for sheet in sheets:
        yield from write_sheet(sheet, folder)
    links = [f"- [{markdown_text(sheet.title)}]({sheet.name}.md)" for sheet in sheets]
    heading = f"# Tables of the suite {study.suite}\n\nEach is also here as CSV and as LaTeX.\n"
    for name, text in [
        ("README.md", "\n".join([heading, *links, ""])),
        ("all.tex", latex_document(sheets)),
    ]:
        write_atomically(folder / name, text)
        yield folder / name
    rows = tidy_rows(study)
    header = list(dict.fromkeys(name for row in rows for name in row))
    cells = [["" if row.get(name) is None else str(row[name]) for name in header] for row in rows]
    write_table(folder / "runs.csv", header, cells)
    yield folder / "runs.csv"
    if contents.audit:
        write_audit(contents.audit, folder / "audit.csv")
        yield from [folder / "audit.csv", *write_solutions(contents.audit.solutions, folder)]


def _write_figure(plot: Plot, study: Study, folder: Path) -> list[Path]:
    figure = plot.figure
    if study.substituted:
        figure.suptitle("Generated instances stood in for the public ones", fontsize=9)
    files = [folder / f"{plot.name}.{suffix}" for suffix in ("png", "pdf")]
    save(figure, files[0])
    figure.set_layout_engine("none")  # laying it out takes as long as drawing it
    save(figure, files[1])
    return files


def _remove_outdated(layout: Layout, files: list[Path]) -> None:
    """Delete what an earlier build wrote and this one did not, and nothing of the user's."""
    listing = layout.tables / ".generated"
    names = sorted({file.relative_to(layout.root).as_posix() for file in files})
    earlier = listing.read_text("utf-8").splitlines() if listing.exists() else []
    for file in (layout.root / name for name in set(earlier) - set(names)):
        folders = layout.tables.resolve(), layout.figures.resolve()
        if any(map(file.resolve().is_relative_to, folders)):
            file.unlink(missing_ok=True)
    write_atomically(listing, "\n".join([*names, ""]))
