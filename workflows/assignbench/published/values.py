"""Every number of the papers' tables. They are model-transcribed from extracted text."""

import csv
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

PAPERS = {
    "salomao2005": "Salomão, Métodos de geração de colunas para problemas de atribuição"
    " (doctoral thesis, INPE, 2005)",
    "senne2004": "Senne, Lorena and Salomão, Uma abordagem de geração de colunas para o Problema"
    " Generalizado de Atribuição (2004)",
    "senne2007": "Column generation methods for assignment problems (an article on the thesis's"
    " runs; our copy shows no authors or year)",
    "senne-bp": "Senne and Lorena, Um algoritmo branch-and-price para o problema generalizado de"
    " atribuição",
    "lourenco2002": "Lourenço and Serra, Heurísticas adaptativas para el problema de asignación"
    " generalizada (2002)",
}
THESIS = "salomao2005"


class Cell(NamedTuple):
    """Where a value is printed."""

    paper: str
    table: str
    row: str
    method: str
    quantity: str

    def __str__(self) -> str:
        return " ".join(filter(None, [self.paper, "table", *self[1:]]))


class Printed(NamedTuple):
    text: str
    """As printed, so that trailing zeros keep the precision. Empty at a limit."""
    mark: str = ""

    @property
    def value(self) -> float | None:
        return float(self.text) if self.text else None

    @property
    def decimals(self) -> int:
        return -int(Decimal(self.text or 0).as_tuple().exponent)


Values = dict[Cell, Printed]


@cache
def printed_values() -> Values:
    """In the order of the print."""
    values = {}
    for paper in PAPERS:
        lines = Path(__file__).with_name(f"{paper}.csv").read_text("utf-8").splitlines()
        for row in csv.DictReader(lines):
            cell = Cell(paper, row["table"], row["row"], row["method"], row["quantity"])
            values[cell] = Printed(row["value"], row["mark"])
    return values


def printed_setting(instance: str, name: str) -> int | None:
    """A setting that the thesis prints for an instance. Results are not to be had this way."""
    return _settings().get((instance, name))


@cache
def _settings() -> dict[tuple[str, str], int]:
    return {
        (cell.row, cell.quantity): int(printed.text)
        for cell, printed in printed_values().items()
        if cell.quantity == "ramp_steps"
    }
