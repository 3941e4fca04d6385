"""A check that `paper.yaml` cannot state: the tables show more columns than the method can make."""

from collections.abc import Iterator

from assignbench.audit.verdicts import Finding
from assignbench.instances.catalog import CATALOG
from assignbench.papers.printed import Papers

COLUMNS_AN_AGENT = {"lagrangean": 1, "surrogate": 10}
"""In one iteration, at most one for each value of t."""


def findings(papers: Papers) -> Iterator[Finding]:
    """The stated method starts with n + m columns and adds at most m for each value of t."""
    values = papers.values
    for method, each in COLUMNS_AN_AGENT.items():
        places, excess, runs = [], {}, set()
        for place, kept in values.items():
            if (place.method, place.quantity) != (method, "columns_kept"):
                continue
            if (name := papers.catalog_name(place)) is None:
                continue
            entry, removed = CATALOG[name], place._replace(quantity="columns_removed")
            iterations = values[place._replace(quantity="iterations")].value or 0
            most = entry.tasks + entry.agents + iterations * entry.agents * each
            runs.add(name)
            if (over := (kept.value or 0) + (values[removed].value or 0) - most) > 0:
                places += [place, removed]
                excess[name] = over
        if places:
            yield Finding(
                "description",
                tuple(places),
                f"{len(excess)} of the {len(runs)} printed {method} runs have more columns than the"
                f" stated method can generate, by {min(excess.values()):.0f} to"
                f" {max(excess.values()):.0f}, so the description is incomplete",
            )
