"""CSV files and workbooks as grids of cells, each with its place in the file."""

from assignopt.formats.grids.delimited import csv_grid
from assignopt.formats.grids.grid import Grid
from assignopt.formats.grids.workbook import is_workbook, workbook_grids

__all__ = ["Grid", "csv_grid", "is_workbook", "workbook_grids"]
