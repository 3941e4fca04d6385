"""The outcome of a comparison in plain sentences."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import pandas as pd

from assignbench.analysis.baseline import Baseline, swept_parameters
from assignbench.analysis.contest import Contest, Kind
from assignbench.analysis.data import ExperimentRuns
from assignbench.analysis.frame import says_proved
from assignbench.analysis.paired_tests import Pair
from assignbench.analysis.scores import LATE_FACTOR
from assignbench.analysis.sweeps import sweeps
from assignbench.analysis.tuning import Tuning, best_setting
from assignbench.report.ratios import ratio_text
from assignbench.report.tables.sheet import significant
from assignbench.report.tables.standings import seconds_text, uneven_note
from assignbench.report.wording import counted, listed
from assignopt.errors import first_few

_MOST_NAMES = 4
_NOTABLE_FACTOR = 1.5  # a leader that is slower by less than this is not called slower
_LEAST_CPU_USE = 0.8  # a solver that watches the wall clock gets less CPU time on a busy machine
_GRACE_SECONDS = 0.1  # how long after its limit a run may take to return without a warning
_ROUNDING_PERCENT = 0.01  # the relative gap at which MIP solvers usually say optimal
_AT_ONCE = 0.01  # of the time limit
_SMALLER_GAP: dict[Kind, str] = {
    "solutions": "finds better solutions than",
    "bounds": "gives tighter bounds than",
}


def answer(contests: Sequence[Contest], brief: bool = False) -> list[str]:
    """A paragraph for each contest. If `brief`, all but the first say only who wins."""
    paragraphs = [_paragraph(contest, contest is contests[0], brief) for contest in contests]
    if len(contests[0].labels) == 1 and len(contests[0].experiment.labels) > 1:
        return ["The variants give different kinds of answer, so none beats another.", *paragraphs]
    return paragraphs


def verdict(contests: Sequence[Contest]) -> str:
    """Who wins the leading contest, without the figures."""
    if len(contests[0].labels) == 1:
        return answer(contests)[0]
    return " ".join(_verdict(contests[0]))


def places(labels: Sequence[str], contests: Sequence[Contest]) -> str:
    """The rank of each of these variants in the first contest that it enters."""
    sentences, unplaced = [], set(labels)
    for contest in contests:
        ranks = [
            f"{label} ranks {rank} of {len(contest.labels)}"
            for rank, label in enumerate(contest.ranking, start=1)
            if label in unplaced
        ]
        unplaced -= set(contest.labels)
        if ranks:
            sentences.append(f"{_a_few(ranks)} on {contest.kind}.")
    return " ".join(sentences)


def choice(tuning: Tuning) -> str:
    """Which settings were chosen, and on what."""
    training, reported = tuning.training[0].experiment, tuning.reported
    return (
        f"The best setting on {counted(len(training.rows), 'training instance')} is"
        f" {listed(tuning.chosen)}. All that follows is on the"
        f" {counted(len(reported.rows), 'held-out instance')}."
    )


def time_ratios(baseline: Baseline) -> str:
    ratios = {label: baseline.ratios(label) for label in baseline.others}
    parts = [f"{ratio_text(pairs)} for {label}" for label, pairs in ratios.items() if len(pairs)]
    if not parts:
        return f"No instance gives a ratio to the time of {baseline.label}."
    uneven = len({frozenset(pairs.index) for pairs in ratios.values()}) > 1
    return f"The geometric mean of the time over that of {baseline.label} is {_a_few(parts)}." + (
        " These are over different instances." if uneven else ""
    )


def _paragraph(contest: Contest, leading: bool, brief: bool) -> str:
    if len(contest.experiment.labels) == 1:
        return _figures(contest)
    if len(contest.labels) == 1:
        return f"Only {contest.labels[0]} enters the contest of {contest.kind}. {_figures(contest)}"
    if not leading:
        return " ".join(_verdict(contest) if brief else [*_verdict(contest), _figures(contest)])
    sentences = [*_verdict(contest), *_lower_places(contest), _figures(contest)]
    return " ".join([*sentences, *_time_factor(contest)])


def cautions(
    experiment: ExperimentRuns, contests: Sequence[Contest], failures: bool = True
) -> Iterator[str]:
    """What a reader must know before believing the answer, with or without the failed runs."""
    all_held_out = set(experiment.rows) <= set(experiment.scoring.held_out)
    for sweep in [] if all_held_out else sweeps(experiment):
        yield (
            f"{best_setting(sweep, contests)} ranks first of {len(sweep.settings)} settings, but it"
            " was chosen on these instances, so its result here is optimistic. Confirm it on"
            " others, with --held-out."
        )
    yield from dict.fromkeys(uneven_note(contest) for contest in contests if contest.uneven)
    if swept_parameters(experiment.rows):
        yield (
            "Instances that differ only in a parameter share their random draws. Tests and"
            " intervals over all of them take them as independent, and so overstate the evidence."
        )
    runs = pd.concat(contest.runs for contest in contests).sort_index()
    if (runs.groupby("row").limit.nunique() > 1).any() and runs.time_limit.notna().all():
        limits = runs.groupby("label", sort=False).limit.max()
        each = _a_few([f"{limit:g} s for {label}" for label, limit in limits.items()])
        yield f"The time limits differ: {each}. A longer one allows more proofs and smaller gaps."
    for label, own in runs[~runs.index.duplicated()].groupby("label", sort=False):
        yield from _cautions_about(label, own, failures)
    for contest in contests:
        if contest.kind == "solutions" and len(contest.labels) > 1:
            yield from _missing_traces(contest)


def _missing_traces(contest: Contest) -> Iterator[str]:
    """A trace would tell little of a variant that ends at once, as a greedy one does."""
    runs = contest.runs_of(*contest.untraced)
    slow = runs[runs.seconds > _AT_ONCE * runs.limit]
    if names := [label for label in contest.untraced if label in set(slow.label)]:
        on_scipy = slow.options.str.contains("backend=scipy").any()
        yield (
            f"There is no trace of earlier solutions from {_a_few(names)}, so times to a target and"
            " primal integrals (‡) are known only within limits."
            + (" The option backend=highspy records one." if on_scipy else "")
        )


def _cautions_about(label: str, runs: pd.DataFrame, failures: bool) -> Iterator[str]:
    claims = says_proved(runs)
    answered = runs.objective.notna() | runs.bound.notna()
    late = runs.cpu_seconds > LATE_FACTOR * runs.limit + _GRACE_SECONDS
    starved = (runs.stopped_by == "time") & (runs.cpu_seconds < _LEAST_CPU_USE * runs.limit)
    for affected, text in [
        (runs.failed & failures, "failed in {}, which count as giving no answer."),
        (
            runs.unconfirmed & claims & ~runs.proved,
            "claims a proof that no trusted solver confirmed in {}. These do not count as proved.",
        ),
        (
            runs.unconfirmed & ~claims,
            "gives a bound that no trusted solver confirmed in {}. Its place among the bounds holds"
            " only if they are valid.",
        ),
        (
            runs.proved
            & (runs.variant_origin == "imported")
            & (runs.gap > _ROUNDING_PERCENT)
            & runs.objective.notna(),
            "claims an optimum in {} where another import has a better value. One is wrong.",
        ),
        (
            runs.stopped_by == "early",
            "stopped before its own stopping rule in {}, which are timed as if cut off.",
        ),
        (late & answered, "passed the time limit in {}, and its gaps profit from that."),
        (
            starved & (runs.variant_origin != "imported"),
            f"was stopped with less than {_LEAST_CPU_USE:.0%} of its CPU time used in {{}}. If the"
            " machine was busy, repeat them with --rerun.",
        ),
    ]:
        if affected.any():
            yield f"{label} " + text.format(f"{affected.sum()} of {counted(len(runs), 'run')}")


def _verdict(contest: Contest) -> Iterator[str]:
    """Who wins; or else what the leader does win, and why the rest is open."""
    leader, *rivals = contest.ranking
    pairs = [contest.pair(leader, rival) for rival in rivals]
    won = [pair for pair in pairs if pair.winner == leader]
    if contest.same_bound:
        yield "All reach the same bound by their stopping rules, so time decides."
    if contest.winner:
        advantages = _advantages(contest, leader, won)
        yield f"On {contest.kind}, {leader} wins{_proviso(contest, leader)}: it {advantages}."
        return
    if any(pair.winner for pair in contest.pairs):
        yield f"On {contest.kind}, no variant wins outright."
    else:
        yield f"On {contest.kind}, the data cannot tell who wins."
    if won:
        yield f"{leader} {_advantages(contest, leader, won)}."
    yield _pair_outcome(contest, next(pair for pair in pairs if pair.winner != leader), leader)


def _proviso(contest: Contest, label: str) -> str:
    proviso = ""
    if len(contest.times) < contest.runs.row.nunique():
        proviso += f", timed on the {counted(len(contest.times), 'instance')} that all solved"
    runs = contest.runs_of(label)
    counts = {"bounds": True, "proofs": runs.proved, "solutions": False}[contest.kind]
    if (runs.unconfirmed & counts).any():
        proviso += f" if its unconfirmed {contest.kind} are valid"
    return proviso


def _advantages(contest: Contest, label: str, won: Sequence[Pair]) -> str:
    """As in "finds better solutions than a and b, and is faster than c"."""
    rivals: dict[str, list[str]] = {}
    for pair in sorted(won, key=lambda pair: not pair.gap.winner):
        advantage = _SMALLER_GAP[contest.kind] if pair.gap.winner else _faster(contest, pair)
        rivals.setdefault(advantage, []).append(pair.rival(label))
    return ", and ".join(f"{advantage} {_a_few(names)}" for advantage, names in rivals.items())


def _faster(contest: Contest, pair: Pair) -> str:
    if contest.kind == "proofs":
        return "reaches a proof sooner than"
    if contest.timed_by_trace(*pair.labels):
        return "finds its final solution sooner than"
    return "is faster than"


def _pair_outcome(contest: Contest, pair: Pair, label: str) -> str:
    """The winner of a pair, or the count of instances that leaves it undecided."""
    if pair.winner:
        return f"{pair.winner} {_advantages(contest, pair.winner, [pair])}."
    rival, on_gap = pair.rival(label), pair.gap.p is not None
    test = pair.gap if on_gap else pair.time
    if test.p is None:
        return f"No instance tells {label} from {rival}."
    if test.wins(rival) > test.wins(label):
        label, rival = rival, label
    better, worse, total = test.wins(label), test.wins(rival), len(test.differences)
    advantage = _SMALLER_GAP[contest.kind] if on_gap else _faster(contest, pair)
    count = f"{label} {advantage} {rival} on {better} of {counted(total, 'instance')}"
    if not (on_gap or contest.same_bound) and contest.kind != "proofs" and pair.gap.differences:
        count = f"With equally good {contest.kind}, {count}"
    if worse:
        count += f" and loses on {worse}"
    elif better < total:
        count += " and ties on the rest"
    if better + worse < contest.instances_needed:
        needed = contest.instances_needed
        return f"{count}, but the test needs at least {needed} instances on which they differ."
    return f"{count}, which is not significant (p = {significant(test.p, 2)})."


def _lower_places(contest: Contest) -> Iterator[str]:
    """How each variant after the leader stands to the next, if few and if any pair is decided."""
    if len(contest.labels) <= _MOST_NAMES and any(pair.winner for pair in contest.pairs):
        for label, following in pairwise(contest.ranking[1:]):
            pair = contest.pair(label, following)
            yield ("In turn, " if pair.winner else "") + _pair_outcome(contest, pair, label)


def _time_factor(contest: Contest) -> Iterator[str]:
    """By how much the leader is slower than its fastest rival, or else faster than the next."""
    leader, *rivals = contest.ranking
    slower, faster = {}, {}
    for rival in rivals:
        pair = contest.pair(leader, rival)
        if pair.time_ratio is None:
            continue
        factor = pair.time_ratio.value if pair.labels[0] == leader else 1 / pair.time_ratio.value
        if pair.time.winner == rival and pair.winner != rival and factor >= _NOTABLE_FACTOR:
            slower[rival] = factor
        elif pair.time.winner == leader and factor < 1:
            faster[rival] = 1 / factor
    if slower:
        fastest = max(slower, key=lambda rival: slower[rival])
        goal = " to find its final solution" if contest.timed_by_trace(leader, fastest) else ""
        times = significant(slower[fastest], 2)
        yield f"But {leader} takes {times} times as long as {fastest}{goal}."
    elif rivals[0] in faster:
        timed = contest.runs_of(leader, rivals[0]).query("row in @contest.times.index")
        charge = contest.experiment.scoring.charge
        charged = "" if timed.succeeded.all() else f", counting a failure as {charge}"
        ratio = significant(faster[rivals[0]])
        factor_text = f"The time of {rivals[0]} is {ratio} times that of {leader}"
        yield f"{factor_text}, by the geometric mean{charged}."


def _figures(contest: Contest) -> str:
    """The measure by which the variants are ranked."""
    shown, parts = contest.ranking[:_MOST_NAMES], []
    rest = f" (the best {len(shown)} of {len(contest.labels)})" if contest.ranking != shown else ""
    if contest.kind == "proofs":
        for label in shown:
            proved, seconds = contest.runs_of(label).proved, seconds_text(contest.mean_times[label])
            parts.append(f"{proved.sum()} of {len(proved)} for {label} ({seconds} s)")
        times = "The times are shifted geometric means."
        return f"The runs that end in a proof are {_a_few(parts)}{rest}. {times}"
    if contest.same_bound:
        parts = [f"{seconds_text(contest.mean_times[label])} s for {label}" for label in shown]
        return f"The shifted geometric mean of the time is {_a_few(parts)}{rest}."
    for label, gap in contest.mean_gaps[shown].dropna().items():
        parts.append(f"{significant(gap)}% for {label}{_basis(contest, label)}")
    if not parts:
        return "There is no checked solution to measure gaps from."
    return f"The mean gap to {contest.reference_name} is {_a_few(parts)}{rest}."


def _basis(contest: Contest, label: str) -> str:
    """What sets this variant's mean gap apart from the others'."""
    remarks = []
    if (instances := contest.gaps[label].count()) < len(contest.gaps):
        remarks.append(f"on {counted(instances, 'instance')} only")
    if missing := contest.runs_of(label).dropna(subset="reference").value.isna().sum():
        remarks.append(f"counting 100% for {counted(int(missing), 'run')} with none")
    return f" ({'; '.join(remarks)})" if remarks else ""


def _a_few(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES:
        return first_few(names, _MOST_NAMES - 1, rest="others")
    return listed(names)
