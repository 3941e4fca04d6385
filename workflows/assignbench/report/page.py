"""The report as one HTML file that needs no network."""

import base64

from assignbench.analysis.study import Study
from assignbench.layout import Layout
from assignbench.report import opening
from assignbench.report.audit_page import environment
from assignbench.report.contents import STAND_INS, Contents
from assignbench.report.figures.style import OUTCOMES, Plot
from assignbench.report.tables.differences import difference_sheets
from assignbench.report.tables.findings import audit_rows, evidence_headline, headline
from assignbench.report.tables.sheet import DASH, Sheet, words

_MOST_LOGS = 20


def page(contents: Contents, plots: list[Plot], layout: Layout) -> str:
    study, audit = contents.study, contents.audit
    templates = environment()
    pictures = {plot.name: (layout.figures / f"{plot.name}.png").read_bytes() for plot in plots}
    templates.globals |= {
        "pictures": {name: base64.b64encode(png).decode() for name, png in pictures.items()},
        "dash": DASH,
        "outcomes": OUTCOMES,
        "rulings": audit.rulings if audit else {},
        "numbering": {place: k for k, place in enumerate(audit.rulings)} if audit else {},
    }
    return templates.get_template("page.html").render(
        study=study,
        sections=contents.sections,
        comparisons=contents.comparisons,
        differences=difference_sheets(contents.agreement) if contents.agreement else [],
        other_code=contents.other_code,
        stand_ins=STAND_INS,
        papers=list(audit.papers) if audit else [],
        time_ratios=opening.time_ratios(contents),
        agreement=opening.agreement(contents),
        next_steps=opening.next_steps(contents),
        next_steps_heading=opening.next_steps_heading(),
        claims=opening.claims_sentence(contents.claims),
        ratio_meanings=[
            f"{opening.ratio_definition(declared)} {declared.meaning}"
            for declared in opening.declared_ratios(contents)
        ],
        headline=audit and headline(audit),
        evidence=audit and evidence_headline(audit),
        values=audit_rows(audit) if audit else [],
        figures=_by_section(contents, plots),
        logs=[run for _, run in study.runs() if run.record.failed and run.record.log][:_MOST_LOGS],
        any_failed=any(run.record.failed for _, run in study.runs()),
        machines=_machines(study),
    )


def _by_section(contents: Contents, plots: list[Plot]) -> dict[str, list[Plot]]:
    """The figures of the claims, of the ratios, and the others that no comparison shows."""
    sections = {"claims": "claims"} | {pairing.name: "ratios" for pairing in contents.pairings}
    sections |= {plot.name: "comparisons" for each in contents.comparisons for plot in each.plots}
    found: dict[str, list[Plot]] = {"claims": [], "ratios": [], "comparisons": [], "others": []}
    for plot in plots:
        found[sections.get(plot.name, "others")].append(plot)
    return found


def _machines(study: Study) -> Sheet:
    runs: dict[tuple[str, ...], list[str]] = {}
    for _, run in study.runs():
        made = run.record.provenance
        versions = ", ".join(f"{name} {version}" for name, version in made.versions.items())
        runs.setdefault((made.cpu, made.system, versions, made.commit or ""), []).append(
            made.created[:10]
        )
    rows = [
        [*key, str(len(days)), " to ".join(sorted({min(days), max(days)}))]
        for key, days in runs.items()
    ]
    columns = words("processor", "system", "versions", "commit", "runs", "dates")
    return Sheet(
        "machines",
        "Machine and versions",
        columns,
        rows,
        ["Times are CPU seconds of solving alone."],
    )
