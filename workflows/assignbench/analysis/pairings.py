"""The time ratios that a paper declares: two variants on the same instances, printed and ours."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

import pandas as pd

from assignbench.analysis.effects import Effect
from assignbench.analysis.frame import runs_of
from assignbench.analysis.ratios import paired, summarize, with_ratio
from assignbench.analysis.study import Study
from assignbench.instances.recipes import in_draw, is_recipe
from assignbench.papers.formulas import parse
from assignbench.papers.model import Paper
from assignbench.papers.printed import Papers
from assignbench.papers.schema import Claim, RatioPair, Ratios
from assignbench.papers.table_file import ALL

_STATISTIC_NAMES = {
    "ratio": "geometric mean of the ratios",
    "mean_of_ratios": "mean of the ratios",
    "ratio_of_means": "ratio of the means",
}


@dataclass(frozen=True)
class Pairing:
    """One declared pair of variants, with the runs and the printed values that bear on it."""

    name: str
    """The name of its tables' and its figure's files."""
    pair: RatioPair
    declared: Ratios
    papers: Papers
    paper: Paper
    study: Study
    draws: tuple[int, ...] = (0,)
    """The draws that its groups hold of each instance. All stand for the same printed row."""

    @property
    def symbol(self) -> str:
        return "/".join(self.declared.symbols)

    @cached_property
    def labels(self) -> tuple[str, str]:
        """The two variants. An experiment that was run under another reading gives that one's."""
        assert self.pair.variants is not None  # the loader fills them in from the methods
        paper, experiment = self.paper, self.pair.experiment
        if not (self.pair.methods and self.study.reading_of(paper, experiment)):
            return self.pair.variants
        top, bottom = (self.study.variant_of(paper, experiment, x) or "" for x in self.pair.methods)
        return top, bottom

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The runs of the two variants."""
        return self._every_run[self._every_run.label.isin(self.labels)]

    @property
    def _every_run(self) -> pd.DataFrame:
        experiment = self.pair.experiment
        return runs_of(self.study, experiment, self.paper.default_of(experiment))

    @cached_property
    def attempted(self) -> list[str]:
        """The instances on which both variants ran."""
        variants = self.runs.groupby("row").label.nunique()
        return [row for row in self.pair.groups[ALL] if variants.get(row) == len(set(self.labels))]

    @cached_property
    def cut_off_in_print(self) -> list[str]:
        """The instances for which the paper prints no time. Its ratio and ours leave them out."""
        timed = self._printed_sides(self.pair.time).dropna().index
        return [row for row in self.pair.groups[ALL] if len(timed) and row not in timed]

    def ours(self, column: str = "seconds") -> pd.DataFrame:
        """Our two sides and their ratio, by instance."""
        rows = [row for row in self.attempted if row not in self.cut_off_in_print]
        pairs = paired(self.runs, *self.labels, column)
        return pairs[pairs.index.isin(rows)]

    @cached_property
    def claim(self) -> Claim | None:
        """The paper's first claim about the ratio of two methods' times in this experiment."""
        about = self.pair.experiment, self.pair.time
        ratios = (each for each in self.paper.claims if each.is_ratio)
        return next((x for x in ratios if (x.experiment, x.of.source) == about), None)

    @property
    def headline_statistic(self) -> str:
        """The statistic of `headline`, in words."""
        if self.claim is None:
            return _STATISTIC_NAMES["ratio"]
        name = _STATISTIC_NAMES[self.claim.statistic]
        return f"{name} in each class, averaged" if self.claim.groups else name

    def headline(self, pairs: pd.DataFrame) -> Effect | None:
        """The statistic of that claim on `ours()` or `printed()`, or else their geometric mean."""
        if self.claim is None:
            return summarize(pairs)
        group_of = {
            in_draw(instance, draw): group
            for group, members in self.claim.groups.items()
            for instance, draw in product(members, self.draws)
        }
        groups = [group_of.get(row, "") for row in pairs.index]
        return summarize(pairs, self.claim.statistic, groups)

    def printed(self, quantity: str = "") -> pd.DataFrame:
        """The same of the printed values, by default the times."""
        return with_ratio(self._printed_sides(quantity or self.pair.time))

    def _printed_sides(self, quantity: str) -> pd.DataFrame:
        """There are none beside runs on stand-ins."""
        name, methods = self.pair.experiment, self.pair.methods
        if not methods or (self.study.substituted and self.paper.experiments[name].public):
            return pd.DataFrame(columns=["first", "second"], dtype=float)
        formula = parse(quantity)
        first, second = (self.papers.by_instance(self.paper, name, x, formula) for x in methods)
        sides = pd.DataFrame({"first": first, "second": second}, dtype=float)
        if self.draws == (0,):
            return sides
        sides = sides.loc[list(filter(is_recipe, sides.index))]
        return pd.concat(sides.rename(index=partial(in_draw, draw=draw)) for draw in self.draws)

    def on_draws(self) -> "Pairing":
        """The pair on the draws by which the claims are judged, if the study has runs on those."""
        experiment = self.paper.experiments.get(self.pair.experiment)
        if experiment is None or experiment.draws == self.draws:
            return self
        groups = {
            group: [
                in_draw(*each) for each in product(filter(is_recipe, members), experiment.draws)
            ]
            for group, members in self.pair.groups.items()
        }
        pair = self.pair.model_copy(update={"groups": groups})
        drawn = replace(self, pair=pair, draws=experiment.draws)
        return drawn if drawn.attempted else self


def pairings(papers: Papers, paper: Paper, study: Study) -> Iterator[Pairing]:
    """The paper's pairs of which the study has runs."""
    if declared := paper.ratios:
        for name, pair in declared.pairs.items():
            pairing = Pairing(f"{declared.name}-{name}", pair, declared, papers, paper, study)
            if (pairing := pairing.on_draws()).attempted:
                yield pairing
