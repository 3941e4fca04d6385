"""A reproducibility benchmark for assignment problems."""

from pathlib import Path
from typing import TYPE_CHECKING

from assignbench.variants.define import variant
from assignbench.variants.external import external

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["external", "load_runs", "variant"]


def load_runs(suite: str | None = None, folder: str | Path = ".") -> "pd.DataFrame":
    """The runs of a suite or a comparison, one a row; without a name, those of all in `folder`."""
    from assignbench.results.frame import load_frame  # keeps `import assignbench` light

    return load_frame(suite, Path(folder))
