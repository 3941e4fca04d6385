"""How a wrong optimum may have come about, so that an erratum is fair and counts once."""

import math
from dataclasses import replace

from assignbench.audit.checks import described
from assignbench.audit.evidence import Evidence
from assignbench.audit.verdicts import Finding
from assignbench.papers.model import Place
from assignbench.papers.printed import Papers
from assignbench.papers.quantities import OPTIMA

_FEWEST_ALIKE = 2  # one optimum may equal its rounded master value by chance


def with_causes(findings: list[Finding], papers: Papers, evidence: Evidence) -> list[Finding]:
    """The findings against the evidence, with a cause for each wrong optimum that has one."""
    explained: list[Finding] = []
    bounds: dict[tuple[str, ...], list[Finding]] = {}
    optima = _printed_optima(papers) if findings else {}
    for finding in findings:
        place = finding.places[0]
        if finding.kind != "erratum" or place.quantity not in OPTIMA:
            explained.append(finding)
        elif _is_beaten(place, papers, evidence):
            others = optima[papers.catalog_name(place), papers.sense(place)]
            explained.append(_improved_since(finding, papers, evidence, others))
        elif _is_the_rounded_master(place, papers):
            bounds.setdefault(papers.runs(place), []).append(finding)
        else:
            explained.append(_if_near_the_true_master(finding, papers, evidence))
    for alike in bounds.values():
        explained += [_one_mistake(alike, papers)] if len(alike) >= _FEWEST_ALIKE else alike
    return explained


def _printed_optima(papers: Papers) -> dict[object, list[Place]]:
    """The places of the printed optima, by public instance and sense."""
    found: dict[object, list[Place]] = {}
    for place in (place for place in papers.values if place.quantity in OPTIMA):
        found.setdefault((papers.catalog_name(place), papers.sense(place)), []).append(place)
    return found


def _is_beaten(place: Place, papers: Papers, evidence: Evidence) -> bool:
    """Whether a better solution is known."""
    sense = papers.sense(place) or "min"
    side = 1 if sense == "min" else -1
    best = evidence.optimum(papers.instances(place)[0], sense).facts(side)[0].value
    return side * ((papers.values[place].value or 0.0) - best) > 0


def _improved_since(
    finding: Finding, papers: Papers, evidence: Evidence, others: list[Place]
) -> Finding:
    """`others` are all the printed optima of its instance, of which one may be right."""
    place = finding.places[0]
    known = evidence.optimum(papers.instances(place)[0], papers.sense(place) or "min")
    right = [x for x in others if known.closed and papers.values[x].value == known.ends[0].value]
    sentences = [finding.text, "It may have been the best known value of its day"]
    if right:
        sentences.append(f"The right value is printed as {described(papers, right[0])}")
    sentences += dict.fromkeys(
        f"{note} in {each.paper} table {each.table}"
        for each in finding.places
        if (note := papers.table(each).marks.get(papers.values[each].mark))
    )
    return replace(finding, text=". ".join(sentences), cause="improved since")


def _if_near_the_true_master(finding: Finding, papers: Papers, evidence: Evidence) -> Finding:
    """A row without a master value can still be set against the one that we know."""
    place = finding.places[0]
    master = evidence.master(papers.instances(place)[0]) if papers.sense(place) == "min" else None
    if master and abs(master.ends[1].value - (papers.values[place].value or 0.0)) < 1:
        hint = f"It may be the Lagrangean bound, {master.ends[1].value:.2f}, rounded"
        return replace(finding, text=f"{finding.text}. {hint}", cause="bound printed as optimum")
    return finding


def _is_the_rounded_master(place: Place, papers: Papers) -> bool:
    """Whether a master value in its row rounds, towards the optimum, to the printed optimum."""
    rounded = math.ceil if papers.sense(place) == "min" else math.floor
    masters = (
        papers.values.get(place._replace(method=column.method, quantity=column.quantity))
        for column in papers.table(place).columns
        if column.quantity == "master_value"
    )
    optimum = papers.values[place].value
    return any(x and x.value is not None and rounded(x.value) == optimum for x in masters)


def _one_mistake(findings: list[Finding], papers: Papers) -> Finding:
    each = ". ".join(
        f"{f.places[0].row} is printed as {papers.values[f.places[0]].text}, but {f.text}"
        for f in findings
    )
    text = (
        f"these {len(findings)} optima equal their rows' master values, rounded, so a bound seems"
        f" to stand for the optimum, and the gaps from it are circular. {each}"
    )
    places = tuple(place for finding in findings for place in finding.places)
    return replace(findings[0], places=places, text=text, cause="bound printed as optimum")
