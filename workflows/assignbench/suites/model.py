"""A suite: read from its file, or made from a paper's folder."""

# ruff: noqa: RUF012  (pydantic copies a default list for each model)

from functools import cached_property
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from assignbench.instances.named import instance_names
from assignbench.instances.recipes import in_draw
from assignbench.instances.select import select
from assignbench.papers.folder import BUILT_IN as PAPERS_THAT_SHIP
from assignbench.papers.folder import PAPER_FILE, built_in_papers, find_folder, load_papers
from assignbench.papers.model import Paper
from assignbench.papers.printed import Papers
from assignbench.papers.schema import Experiment, Format, Name, Override, PaperExperiment, Variants
from assignbench.suites.scoring import Scoring
from assignbench.validation import Names, Strict, YamlFile
from assignbench.variants.label import Label
from assignopt import InputError
from assignopt.errors import unknown

BUILT_IN = {
    file.stem: file for file in sorted(Path(__file__).parents[1].glob("data/suites/*.yaml"))
}
TAKEN_NAMES = (*BUILT_IN, "runs", "instances")
"""Names whose folders under `results/` have another use."""


class SuiteExperiment(Experiment, Scoring):
    """An experiment, with the choices by which its variants are compared."""

    variants: Variants = []
    """There need be none if the suite has imports."""
    instances: Names = []
    """With no variants, by default those of the imports."""

    @property
    def all_instances(self) -> list[str]:
        return [*self.instances, *self.held_out]

    @property
    def scoring(self) -> Scoring:
        """The choices, with the held-out instances under the names that their runs have."""
        held_out = [
            row for name in select(self.held_out) for row in instance_names(name, self.sense)
        ]
        return Scoring(baseline=self.baseline, timeouts=self.timeouts, held_out=held_out)

    @model_validator(mode="after")
    def _variants_have_instances(self) -> Self:
        if self.variants and not self.instances:
            raise ValueError("name the `instances` that its variants are to run on")
        return self


class Suite(Strict):
    format: Format = 1
    description: str = ""
    papers: bool = False
    """Whether to regenerate the papers' tables and to audit them."""
    paper: str | None = None
    """A paper's folder, which then takes the place of the papers that ship."""
    paper_experiments: bool = False
    """Whether to run the papers' own experiments too. One of the same name here replaces theirs."""
    experiments: dict[Name, SuiteExperiment] = Field(default_factory=dict)
    on_request: Names = []
    """The experiments that run only when they are named, or when a variant is added to them."""
    plugins: Names = []
    """Files that define variants."""
    imports: Names = []
    """Files of results that were measured elsewhere, and data files of finished suites."""
    speeds: dict[str, Annotated[float, Field(gt=0, allow_inf_nan=False)]] = {}
    """For an import, its machine's speed as a multiple of this one's, which scales its times."""

    @property
    def files(self) -> list[Path]:
        """The files of its paper, on which the report depends."""
        folders = [paper.folder for paper in self.printed if paper.folder] if self.paper else []
        patterns = PAPER_FILE, "*.py", "tables/*.csv"
        return sorted(file for x in folders for pattern in patterns for file in x.glob(pattern))

    def printed_settings(self, experiment: str, instance: str) -> dict[str, int | float]:
        """The settings printed for an instance. A run is never given a printed result."""
        return self.printed.settings(experiment, instance)

    @cached_property
    def printed(self) -> Papers:
        """Its paper, after the one whose runs that shares, or else the papers that ship."""
        return load_papers(self.paper) if self.paper else built_in_papers()


def load_suite(name_or_file: str, paper: str | None = None) -> tuple[str, Suite]:
    """The suite, and the name that its outputs go by. Given a paper's folder, its experiments."""
    if paper is not None:
        folder = find_folder(paper)
        suite = _with_its_papers(Suite(paper=paper, paper_experiments=True))
        if not suite.experiments:
            raise InputError(
                f"{folder / PAPER_FILE} gives nothing to run: under `experiments`, name the variant"
                " that stands for a method, for tables whose instances are known"
            )
        return _own_name(folder.resolve().name, folder), suite
    file = BUILT_IN.get(name_or_file, Path(name_or_file))
    if not file.is_file():
        raise (
            InputError(f"{file}: no such file")
            if file.suffix
            else unknown("suite", name_or_file, BUILT_IN)
        )
    name = name_or_file if name_or_file in BUILT_IN else _own_name(file.stem, file)
    keys = [*Suite.model_fields, *SuiteExperiment.model_fields, *Override.model_fields]
    document = YamlFile(file)
    suite = _with_its_papers(document.validated(Suite, keys))
    if not suite.experiments:
        raise document.mistake(["experiments"], "a suite needs at least one")
    for key, experiment in suite.experiments.items():
        if not (experiment.variants or suite.imports):
            raise document.mistake(["experiments", key], "it needs `variants`, or `imports`")
        if not suite.imports:
            try:
                experiment.baseline_among([str(Label.parse(x)) for x in experiment.variants])
            except InputError as error:
                raise document.mistake(["experiments", key, "baseline"], error) from None
    for imported in suite.speeds:
        if imported not in suite.imports:
            raise document.mistake(["speeds", imported], unknown("import", imported, suite.imports))
    for stray in set(suite.on_request) - set(suite.experiments):
        raise document.mistake(["on_request"], unknown("experiment", stray, suite.experiments))
    return name, suite


def _own_name(stem: str, path: Path) -> str:
    name = "".join(c if c.isalnum() or c == "_" else "-" for c in stem)
    if name in TAKEN_NAMES:
        raise InputError(f"{path}: the name {name!r} is taken, so rename it")
    return name


def _with_its_papers(suite: Suite) -> Suite:
    """The suite with its papers' experiments, and with the variants in their folders."""
    if not (suite.paper or suite.paper_experiments):
        return suite
    papers = list(suite.printed)
    theirs = {
        name: _as_run(name, declared, papers)
        for paper in papers
        for name, declared in paper.experiments.items()
        if suite.paper_experiments and declared.variants and declared.instances
    }
    plugins = [
        file.as_posix()
        for paper in papers
        if paper.folder
        for file in sorted(paper.folder.glob("variants/[!._]*.py"))
    ]
    filled: dict[str, object] = {
        "experiments": theirs | suite.experiments,
        "plugins": [*suite.plugins, *plugins],
    }
    if suite.paper:
        folder = find_folder(suite.paper)
        unreported = theirs.keys() - reported_experiments(papers[-1])
        filled |= {
            "papers": True,
            "paper": folder.name if folder.parent == PAPERS_THAT_SHIP else folder.as_posix(),
            "description": suite.description or papers[-1].citation,
            "on_request": [*suite.on_request, *sorted(unreported)],
        }
    return suite.model_copy(update=filled)


def _as_run(name: str, declared: PaperExperiment, papers: list[Paper]) -> SuiteExperiment:
    """A paper's experiment in all its draws. A row of its tables also needs the instance itself."""
    tables = [table for paper in papers for table in paper.tables if table.experiment == name]
    printed = {instance for table in tables for row in table.rows for instance in row.instances}

    def drawn(instances: list[str]) -> list[str]:
        draws = (in_draw(instance, draw) for draw in declared.draws for instance in instances)
        every = [*(x for x in instances if x in printed and 0 not in declared.draws), *draws]
        return list(dict.fromkeys(every))

    fields = {key: getattr(declared, key) for key in Experiment.model_fields}
    overrides = [x.model_copy(update={"instances": drawn(x.instances)}) for x in declared.overrides]
    fields.update(instances=drawn(declared.instances), overrides=overrides)
    return SuiteExperiment(**fields)


def reported_experiments(paper: Paper) -> set[str]:
    """A paper's own experiments, and those of another paper's that it reports on."""
    pairs = paper.ratios.pairs.values() if paper.ratios else []
    shared = paper.same_runs_as.experiments if paper.same_runs_as else {}
    reported = {table.experiment for table in paper.tables} | (paper.experiments.keys() - shared)
    return reported | {claim.experiment for claim in paper.claims} | {x.experiment for x in pairs}
