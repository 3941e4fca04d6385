"""Made-up results that are right, printed with any rounding, and the audit of a file."""

import math
from pathlib import Path
from statistics import mean

from assignbench import ledger
from assignbench.analysis.study import Study
from assignbench.importers import read_document, tables_in
from assignbench.instances.catalog import CATALOG
from assignbench.report.audited import AuditedFile

ROUNDINGS = {"nearest": round, "down": math.floor, "up": math.ceil}
GAPS = [
    lambda value, bound, best: 100 * abs(value - best) / best,
    lambda value, bound, best: 100 * abs(value - bound) / bound,
    lambda value, bound, best: 100 * abs(value - bound) / value,
]
HEADINGS = [
    ["Instance", "Best known", "Bound", "Cost", "Gap (%)", "Time (s)", "Average"],
    ["instância", "BKS", "limitante", "melhor", "desvio", "tempo", "Média"],
    ["problema", "mejor conocido", "cota", "valor", "error (%)", "tiempo", "Promedio"],
    ["Problème", "Meilleure connue", "Borne", "Coût", "Écart", "Temps", "Moyenne"],
]


def audited(content, columns=None, sense=None, instances=()):
    """The audit of a file with this content, in the current folder."""
    file = Path("table")
    file.write_bytes(content.encode() if isinstance(content, str) else content)
    document = read_document(file)
    tables = tables_in(document.grids, "table", columns, sense, instances)
    return AuditedFile.of("table", tables, Study("", {}), document)


def with_verdict(audit, verdict):
    return sorted(number.text for number in audit.numbers if number.ruling.verdict == verdict)


def right_table(random, size, rounding=round, methods=1, comma=False):
    """A header, `size` rows and their means. Each method has a bound, a value, a gap and a time."""
    sense = random.choice(["min", "max"])
    sign = 1 if sense == "min" else -1
    names = [name for name in CATALOG if ledger.entry(name, sense).certified]
    names = random.sample(names, size) if size <= len(names) else random.choices(names, k=size)
    *titles, label = random.choice(HEADINGS)
    header = titles[:2] + [
        f"{title} M{k}" if methods > 1 else title for k in range(methods) for title in titles[2:]
    ]
    gap = random.choice(GAPS)
    decimals = [0, *[random.randint(0, 3), 0, random.randint(2, 4), random.randint(0, 2)] * methods]
    numbers = []
    for name in names:
        best = ledger.entry(name, sense).solution.value
        numbers.append([best])
        for _ in range(methods):
            bound = best * (1 - sign * random.choice([0, 0.01, 0.03]) * random.random())
            value = best + sign * math.ceil(random.choice([0, 0.02, 0.04]) * random.random() * best)
            numbers[-1] += [bound, value, gap(value, bound, best), random.uniform(1, 900)]

    def printed(row):
        texts = (
            f"{rounding(round(value * 10**d, 6)) / 10**d:.{d}f}"
            for value, d in zip(row, decimals, strict=True)
        )
        return [text.replace(".", ",") if comma else text for text in texts]

    means = printed([mean(column) for column in zip(*numbers, strict=True)])
    means = [text if k and k % 4 in (3, 0) else "" for k, text in enumerate(means)]
    spelt = random.choice([str, str.upper, "data/{}.txt".format, _with_sizes])
    body = [[spelt(name), *printed(row)] for name, row in zip(names, numbers, strict=True)]
    return [header, *body, [label, *means]], sign


def _with_sizes(name):
    entry = CATALOG[name]
    if name.startswith("gap"):
        return f"c{entry.agents}{entry.tasks}-{name[-1]}"
    return f"{name[0].upper()}-{entry.agents}-{entry.tasks}"
