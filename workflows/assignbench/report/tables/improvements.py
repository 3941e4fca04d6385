"""The table of the ledger's values that are better than the cited ones."""

from assignbench.instances.catalog import BOUNDS_SOURCE
from assignbench.ledger.entries import improvements
from assignbench.report.tables.sheet import Sheet, exact, numbers, words


def improvements_sheet() -> Sheet:
    rows = [
        [
            entry.name,
            entry.sense,
            kind,
            exact(cited.value),
            exact(ours.value),
            "yes" if entry.certified else "no",
            ours.credit or "assignbench",
        ]
        for entry, kind, cited, ours in improvements()
    ]
    columns = [
        *words("instance", "sense", "value"),
        *numbers("cited", "in the ledger"),
        *words("certified optimal", "by"),
    ]
    notes = [
        f"A cited value is {BOUNDS_SOURCE}. These values are new against those sources only:"
        " others may have published them elsewhere.",
        "Each bound has a certificate, and each solution is in the ledger."
        " To recheck an instance: assignbench ledger check NAME --rewrite",
    ]
    return Sheet(
        "ledger-improvements", "Values that are better than the cited ones", columns, rows, notes
    )
