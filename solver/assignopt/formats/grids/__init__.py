"""CSV files and workbooks as grids of cells, each with its place in the file."""

from pathlib import Path

from assignopt.errors import within
from assignopt.formats.archives import unpack
from assignopt.formats.grids.delimited import csv_grid
from assignopt.formats.grids.grid import Grid
from assignopt.formats.grids.workbook import is_workbook, workbook_grids
from assignopt.formats.text import decode, read_bytes

__all__ = ["Grid", "csv_grid", "is_workbook", "parse_grids", "read_grids", "workbook_grids"]


def read_grids(path: Path) -> list[Grid]:
    """The sheets or tables of a file, or of the files in an archive, in order."""
    with within(path):
        data = read_bytes(Path(path))
        if is_workbook(data):
            return workbook_grids(data)
        members = unpack(data)
        return [grid for name, part in members for grid in parse_grids(part, str(path), name)]


def parse_grids(data: bytes, source: str, name: str = "") -> list[Grid]:
    """`read_grids` for unpacked content. `name` is that of the file in its archive."""
    if is_workbook(data):
        return workbook_grids(data)
    return [csv_grid(decode(data, source), name)]
