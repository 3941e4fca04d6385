"""Where a suite's outputs go, under the working folder."""

from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).parent
_IN_WHEEL, _IN_CHECKOUT = _PACKAGE / "full_suite", _PACKAGE.parents[1] / "tables" / "full"
SHIPPED_TABLES = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
"""The tables behind our findings. A wheel has only their `data` and `claims.csv`."""


@dataclass(frozen=True)
class Layout:
    """The paths of one suite."""

    suite: str
    substituted: bool = False
    """Generated instances stood in for the public ones."""
    root: Path = Path()

    @property
    def results(self) -> Path:
        return self.root / "results" / self.suite

    @property
    def tables(self) -> Path:
        return self.root / "tables" / self._name

    @property
    def figures(self) -> Path:
        return self.root / "figures" / self._name

    @property
    def data(self) -> Path:
        return self.tables / "data"

    def stored_data(self) -> Path | None:
        """The data to read: this folder's, or for the full suite otherwise the data that ships."""
        folders = [self.data, SHIPPED_TABLES / "data"] if self._name == "full" else [self.data]
        return next((folder for folder in folders if (folder / "index.json").exists()), None)

    @property
    def page(self) -> Path:
        return self.results / "report.html"

    @property
    def summary(self) -> Path:
        return self.results / "summary.txt"

    @property
    def for_snakemake_report(self) -> Path:
        """Copies of the tables and the figures, in a folder that Snakemake may delete."""
        return self.results / "captioned"

    @property
    def listing(self) -> Path:
        """The names of the tables and the figures that were last written."""
        return self.tables / ".generated"

    def log(self, step: str) -> Path:
        return self.results / "logs" / f"{step}.log"

    @property
    def _name(self) -> str:
        """The full suite's tables are meant to be committed: stand-ins must not replace them."""
        return "full-generated" if self.substituted and self.suite == "full" else self.suite
