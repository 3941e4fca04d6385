"""Results against a swept parameter of the instances, and the choice among a sweep's settings."""

from collections.abc import Sequence

from assignbench.analysis.baseline import Baseline, Groups
from assignbench.analysis.contest import Contest, first_entered, shifted_means
from assignbench.analysis.sweeps import printed_names, sweeps
from assignbench.analysis.tuning import Tuning
from assignbench.report.ratios import ratio_text
from assignbench.report.tables.sheet import Column, Sheet, number, numbers, words
from assignbench.report.tables.standings import seconds_note, seconds_text
from assignbench.report.tables.variants import conditions


def by_parameter(
    parameter: str, groups: Groups, contests: Sequence[Contest], baseline: Baseline | None
) -> Sheet:
    """A row for each value of the parameter, and a group of columns for each variant."""
    experiment, names = contests[0].experiment, printed_names(contests[0].experiment)
    name = parameter.replace("_", " ")
    columns = numbers(name, "instances")
    rows = [[value, str(len(members))] for value, members in groups.items()]
    ratios = {label: baseline.ratios(label) for label in baseline.others} if baseline else {}
    for label, pairs in ratios.items():
        columns.append(Column(names[label], group="ratio"))
        for row, members in zip(rows, groups.values(), strict=True):
            row.append(ratio_text(pairs, members))
    for label in experiment.labels:
        contest = first_entered(label, contests)
        columns += [Column(title, group=names[label]) for title in _titles(contest)]
        for row, members in zip(rows, groups.values(), strict=True):
            row += _results(contest, label, members)
    notes = [f"Gaps are means, from {contests[0].reference_name}. {seconds_note(experiment)}"]
    if baseline:
        notes.append(
            f"Ratio: the geometric mean of the time over that of {names[baseline.label]}, with its"
            " 95% interval from five instances on. ≥, ≤ or ≈: some runs did not finish."
        )
    return Sheet(
        f"{experiment.name}-by-{parameter.replace('_', '-')}",
        f"{experiment.title}: results by {name}",
        columns,
        rows,
        [*notes, *conditions(experiment)],
        wide=True,
    )


def tuning_sheet(tuning: Tuning) -> Sheet:
    """Every setting on the training and on the held-out instances, the chosen one first."""
    experiment = tuning.training[0].experiment
    settings = [label for sweep in sweeps(experiment) for label in sweep.settings]
    ranked = dict.fromkeys(x for each in tuning.training for x in each.ranking if x in settings)
    parts = {"training": tuning.training, "held out": tuning.held_out}
    rows = []
    for label in ranked:
        row = [label, "chosen" if label in tuning.chosen else ""]
        for contest in (first_entered(label, contests) for contests in parts.values()):
            row += [number(contest.mean_gaps[label], 3), seconds_text(contest.mean_times[label])]
        rows.append(row)
    note = (
        "The choice rests on the training instances alone. Choosing again by the held-out columns"
        f" would make the result optimistic. {seconds_note(experiment)}"
    )
    columns = [Column(title, group=part) for part in parts for title in ("gap %", "seconds")]
    return Sheet(
        f"{experiment.name}-tuning",
        f"{experiment.title}: the settings of the sweep",
        [*words("variant", "choice"), *columns],
        rows,
        [note, *conditions(experiment)],
    )


def _titles(contest: Contest) -> list[str]:
    quality = {"proofs": "proved", "solutions": "gap %", "bounds": "bound gap %"}[contest.kind]
    return [quality, "seconds"]


def _results(contest: Contest, label: str, rows: list[str]) -> list[str]:
    seconds = seconds_text(shifted_means(contest.times.filter(rows, axis=0))[label])
    if contest.kind == "proofs":
        proved = contest.runs_of(label).query("row in @rows").proved
        return [f"{proved.sum()} of {len(proved)}", seconds]
    return [number(contest.gaps[label].filter(rows).mean(), 3), seconds]
