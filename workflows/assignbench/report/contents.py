"""Which tables and figures a study gets."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from assignbench.analysis.agreement import Agreement
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.ours import OurValues
from assignbench.analysis.pairings import Pairing, pairings
from assignbench.analysis.study import Study
from assignbench.audit.claims import JudgedClaim, judge_claims
from assignbench.audit.engine import Audit, audit_papers
from assignbench.papers.folder import own_results
from assignbench.papers.printed import Papers
from assignbench.report import ratios
from assignbench.report.comparison import Comparison, comparison_of
from assignbench.report.figures.cell_experiments import map_plots, method_plots
from assignbench.report.figures.claim_outcomes import claims_plot
from assignbench.report.figures.style import Plot
from assignbench.report.tables import findings, variants
from assignbench.report.tables.claims import claims_sheets
from assignbench.report.tables.fidelity import fidelity_sheets
from assignbench.report.tables.ledger import ledger_sheets
from assignbench.report.tables.regenerated import regenerated
from assignbench.report.tables.sheet import Sheet
from assignbench.runs.provenance import made_by_other_code
from assignopt.errors import first_few

STAND_INS = (
    "The public instances were not used: generated ones of the same classes and sizes stood in, and"
    " no run on them is set against a printed value. To use the real ones, run again with a"
    " network, or set ASSIGNBENCH_MIRROR."
)
_MOST_NAMED = 4


@dataclass
class Contents:
    study: Study
    audit: Audit | None = None
    """The audit of the suite's papers, if it has any."""
    claims: list[JudgedClaim] = field(default_factory=list)
    pairings: list[Pairing] = field(default_factory=list)
    sections: dict[str, list[Sheet]] = field(default_factory=dict)
    """The tables, by the part of the page that shows them."""
    comparisons: list[Comparison] = field(default_factory=list)
    published: Study | None = None
    """Our published runs, for a study of the papers that ship."""
    agreement: Agreement | None = None
    """How the study's runs agree with those. It is shown, but not written as a table."""
    other_code: str | None = None
    """A warning that the variants have changed since their runs."""

    @property
    def sheets(self) -> list[Sheet]:
        """Those that matter most come first: the papers' tables, or else the comparisons'."""
        sections, compared = [*self.sections.values()], [each.sheets for each in self.comparisons]
        groups = [*sections, *compared] if self.audit else [*compared, *sections]
        return [sheet for sheets in groups for sheet in sheets]


def other_code_note(study: Study, folder: Path) -> str | None:
    """A warning that code has changed. It is in no table, as those depend on the data alone."""
    records = [run.record for _, run in study.runs()]
    # The published runs belong to a commit, and `replay full` checks them against today's code.
    own = [each for each in records if study.suite != "full" or each.variant_origin != "built-in"]
    outdated = [record for record in own if made_by_other_code(record, folder)]
    if not outdated:
        return None
    names = list(dict.fromkeys(record.variant for record in outdated))
    return (
        f"{len(outdated):,} of these {len(records):,} runs were made by other code than today's"
        f" ({first_few(names, _MOST_NAMED)}). Running the experiments again may give other"
        " results."
    )


def by_todays_code(study: Study) -> Study:
    """The study without the experiments that earlier code ran, as their counts may differ."""
    current = {
        name: experiment
        for name, experiment in study.experiments.items()
        if not any(made_by_other_code(run.record) for run in experiment.runs)
    }
    return replace(study, experiments=current)


def contents_of(study: Study) -> Contents:
    contents = Contents(study)
    if papers := study.printed():
        _add_papers(contents, papers)
    experiments = study.experiments.values()
    contents.comparisons = [
        comparison_of(study, experiment, [STAND_INS] if study.substituted else [])
        for experiment in experiments
        if _is_contest(study, experiment)
    ]
    contents.sections["experiments"] = [
        *(variants.summary(study, experiment) for experiment in experiments),
        *(variants.by_instance(study, experiment) for experiment in experiments),
    ]
    contents.sections["failed_and_cut_off"] = [variants.failed_and_cut_off(study)]
    if study.substituted:
        for sheets in contents.sections.values():
            sheets[:] = [replace(sheet, notes=[*sheet.notes, STAND_INS]) for sheet in sheets]
    return contents


def _add_papers(contents: Contents, papers: Papers) -> None:
    study = contents.study
    contents.audit = audit = audit_papers(papers, study)
    contents.claims = judge_claims(papers, study)
    ours = OurValues(papers, study)
    sections = contents.sections
    sections["claims"] = claims_sheets(papers, contents.claims)
    sections["errata"] = [findings.errata(audit), findings.counts(audit)]
    sections["fidelity"] = fidelity_sheets(papers, study)
    sections["overview"] = []
    for paper in papers:
        if paper.ratios:
            own = list(pairings(papers, paper, study))
            contents.pairings += own
            sections["overview"].append(ratios.overview(paper.ratios, own))
    for paper in papers:
        sheets = [regenerated(papers, paper, table, study, ours) for table in paper.tables]
        sections[f"tables of {paper.name}"] = sheets
    sections["ratios"] = [
        sheet
        for pairing in contents.pairings
        for sheet in (ratios.by_group(pairing), ratios.by_instance(pairing))
    ]
    for paper in papers:
        sheets = own_results(paper, "report.py", "sheets", paper, contents)
        sections[f"more on {paper.name}"] = sheets
    if study.paper is None:
        sections["ledger"] = ledger_sheets()


def plots_of(contents: Contents) -> Iterator[Plot]:
    study = contents.study
    if contents.audit:
        declared = [claims_plot(contents.claims), *map(ratios.ratio_plot, contents.pairings)]
        yield from (plot for plot in declared if plot)
        for paper in contents.audit.papers:
            yield from own_results(paper, "report.py", "plots", paper, contents)
        yield from method_plots(study)
        yield from map_plots(study)
    for comparison in contents.comparisons:
        yield from comparison.plots


def _is_contest(study: Study, experiment: ExperimentRuns) -> bool:
    """Whether to test its variants against each other: those of the user always are."""
    return len(experiment.labels) > 1 and (experiment.contest or not study.papers)
