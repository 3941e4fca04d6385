"""The words of results tables, in English, Portuguese, Spanish and French.

Every pattern is matched against `plain_words`, as whole words. Where several match, the first in
its list wins: "best time" is a time, and "best known lower bound" is a bound.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from assignopt.problems.gap import Sense

KEYS = ("instance", "type", "agents", "tasks", "position")
"""The columns that name a row's instance. `position` counts the instances of one file."""
FLAGS = ("proved", "feasible", "violation", "sense")
"""The columns that say how to read the other values of their row."""

_OPTIMAL = r"opt|optim(?:um|a|al|ale|o)|otim[oa]|optval|z opt|zopt|[zf] star"
_BEST = r"best|melhor(?:es)?|mejor(?:es)?|meilleure?"
_BOUND = r"bounds?|bd|limitantes?|limite|cota|borne"
_LIMIT = rf"(?:l|lim|{_BOUND})"
_LOWER = rf"underbar|lb|lower|low bound|inferior|inferieure?|{_LIMIT} inf|linf|li|minorant|bklb"
_UPPER = rf"ub|upper|upp? bound|superior|superieure?|{_LIMIT} sup|lsup|majorant|bkub"
_RELAXATION = r"lp|lr|pl|rl|dw|root|raiz|racine|relax\w*|relajacion|dual|linear"
_LOCAL_SEARCH = r"\b(?:[234k]|two|or|local|near|sub) opt\w*"
"""Phrases such as "2-opt" and "local optimum", which claim no optimum."""
_BRANCH_AND_BOUND = r"branch (?:and |n )?bound"
"""A method whose name says nothing of what its columns hold."""
_COLUMN_GENERATION = r"col(?:umn)? gen(?:eration)?|ge(?:racao|neracion|neration) de col\w+"
"""A method that solves a relaxation. Its name counts neither columns nor generations."""
_MEAN = r"avg|av|ave|averages?|means?|medi[oa]s?|promedios?|moy|moyennes?|moyen"

_KEY_WORDS = {
    "instance": r"(?:(?:test|gap|problem|data|file|instance|nome da|nombre de) )?(?:instances?|inst"
    r"|instancias?|prob|problems?|problemas?|probleme|name|nome|nombre|nom|file|filename|path"
    r"|input|arquivo|archivo|fichier|benchmark|case|caso|row)(?: name| set| file)?",
    "type": r"(?:prob |problem |instance )?(?:type|tipo|class|classe|clase|set|dataset|group|grupo"
    r"|family|conjunto)",
    "agents": r"(?:(?:n|nb|num|number|no|count) (?:of |de )?)?(?:m|i|agents?|agentes|machines"
    r"|maquinas|knapsacks)(?: number| m)?|size|tamanho|tamano|taille|[mn] (?:x |times )?[mn]",
    "tasks": r"(?:(?:n|nb|num|number|no|count) (?:of |de )?)?(?:n|j|tasks?|jobs?|items?|tarefas"
    r"|tareas|taches)(?: number| n)?",
    "position": r"id|idx|index|no|count|(?:prob|problem|instance) (?:id|no|number|index|count)",
}
_QUANTITY_WORDS = [
    ("sense", r"^(?:objective |obj )?(?:sense|sentido|sens|direction)$"),
    ("violation", r"violations?|viol|penalty|overload(?:ed)?|infeasibility|unfitness|unassigned"),
    ("violation", r"sin asignar|nao atribuidas|non affectees|violac(?:ao|oes|ion|iones)"),
    ("other", r"std|stdev|stddev|sd|st dev|standard (?:dev|err)\w*|ecart type|sigma|variance|cv"),
    ("other", r"(?:desv|err)\w* (?:est|pad)\w*|solved|resolvid[oa]s|resuelt[oa]s|temperature"),
    ("other", r"cutoff|seeds?|semente|semilla|limit|rank|p value|master|rmp|pmr|penalized|target"),
    ("best_seconds", rf"time to (?:{_BEST})|ttb|t best|tbest|t enc"),
    ("seconds", r"times?|cpu|secs?|seconds?|segundos?|seg|tempos?|tiempos?|temps|runtime|elapsed"),
    ("gap_percent", r"gaps?|dev|deviations?|desv|desvio|desviacion|ecart|err|error|erro|erreur"),
    ("gap_percent", r"a?rpd|a?prd|apd|rd|percent|pct|diff|difference|diferenca|diferencia|delta"),
    ("gap_percent", r"brecha|saut|excess|improvement|melhoria|mejora"),
    ("ratio", r"ratio|speedup|speed up|razao|razon|rapport|s l"),
    ("seconds", r"^t\b.*|.*\b(?:s|ms)$"),
    ("nodes", r"nodes?|nos|nodos|noeuds"),
    ("iterations", r"it|its|iters?|iterations?|iteracoes|iteraciones|generations?"),
    ("other", r"count|number|num|nb|hits?|runs|cols?|columns|colunas|cuts|evals?|evaluations"),
    ("lower_bound", _LOWER),
    ("upper_bound", _UPPER),
    ("bound", rf"(?<!primal )(?:{_BOUND})"),
    ("relaxation", _RELAXATION),
    ("best_known", r"bks?|bkv|known|conhecid[oa]|conocid[oa]|connue?|literature|literatura|lit"),
    ("best_known", rf"reference|referencia|ref|previous|record|(?:{_OPTIMAL}) (?:or )?(?:{_BEST})"),
    ("best_known", rf"(?:{_BEST}) (?:or )?(?:{_OPTIMAL})"),
    ("expected", r"expected|esperad[oa]|attendue?"),
    ("mean_value", _MEAN),
    ("worst_value", r"worst|pior|peor|pire"),
    ("best_value", r"found|obtained|obtido|obtenido|encontrad[oa]|s enc|trouvee?|achieved"),
    ("optimum", _OPTIMAL),
    ("best_value", rf"{_BEST}|incumbent|primal(?: bound)?"),
    ("feasible_value", r"min|max|minimum|maximum|minimo|maximo|median|mediana|feasible"),
    ("trial_value", r"fitness|initial|inicial|initiale|init|start|overbar"),
    ("best_value", r"costs?|custo|costo|coste|cout|profit|lucro|beneficio|obj|objective|objval"),
    ("best_value", r"objetivo|objectif|fo|ofv|values?|val|valor|valeur|sol|solutions?|solucao"),
    ("best_value", r"solucion|result|resultado|z"),
]
_UNSURE = {"relaxation": "bound", "trial_value": "feasible_value", "expected": "best_known"}
"""Ambiguous headings.

An LP value may be that of a restricted master, a fitness that of an infeasible solution, and z̄ an
upper bound or a mean.
"""
_STATISTIC_WORDS = [
    ("other", r"geo\w*|sgm|shifted|std|stdev|sd|standard|desvio|desviacion|median[ae]?|rank|wins"),
    ("other", r"count|number|nb|solved|hits|p value"),
    ("mean", rf"^(?:{_MEAN})"),
    ("other", r"best|worst|opt|optima|optimal"),
    ("mean", _MEAN),
    ("total", r"totals?|totais|totales|totaux|sum|soma|suma|somme"),
    ("min", r"min|minimum|minimo"),
    ("max", r"max|maximum|maximo"),
    ("mean", r"^(?:all|overall|geral|global|todas|todos)$"),
]
_NO_METHOD = (
    rf"{_BEST}|{_BOUND}|{_OPTIMAL}|{_MEAN}|values?|valor|valeur|sol|solutions?|cost|obj|objective"
    r"|t|s|sec|ms|percent|pct|of|de|da|do|to|the|in|proved|proven|provado|status|is|gap|time"
)
_YES = (
    r"1|1 0+|y|yes|true|sim|s|si|oui|verdadeiro|check|opt|optimum|otim[oa]|optim[oa]|prove[dn]"
    r"|(?:integer )?optimal(?: solution)?(?: found)?"
)
_NO = r"0|0 0+|n|no|false|f|nao|non|falso|cross|infeasible|inviavel|infactible"


class Meaning(NamedTuple):
    """What a heading says of its column."""

    quantity: str
    sure: bool = True


@lru_cache(maxsize=1 << 14)
def plain_words(text: str) -> str:
    """Lower-case words and numbers without accents, one space apart. Some signs become words.

    Examples
    --------
    >>> plain_words("BestKnown_z* (Média, %)")
    'best known z star media percent'
    """
    text = re.sub("[´ˆ˜¨¸]", "", text).replace("ı", "i")  # a PDF from TeX has "M´ınimo"
    text = unicodedata.normalize("NFKD", text)
    text = re.sub(r"\b([zfvZFV])\u0332", r"\1 underbar ", text)
    text = re.sub(r"\b([zfvZFV])[\u0304\u0305]", r"\1 overbar ", text)
    text = "".join(c for c in text if not unicodedata.combining(c))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    text = re.sub(r"(?i)(?<![a-z])([zf])\^?[*∗⋆]", r"\1 star ", text.replace("œ", "oe"))
    for sign, word in [("%", "percent"), ("#", "count"), ("Δ", "delta"), ("σ", "sigma")]:
        text = text.replace(sign, f" {word} ")
    return " ".join(re.findall(r"[^\W\d_]+|\d{1,12}", text.casefold()))


def key_named(heading: str) -> str | None:
    """Which of `KEYS` a heading names, if any."""
    words = plain_words(heading)
    return next((key for key, pattern in _KEY_WORDS.items() if re.fullmatch(pattern, words)), None)


@lru_cache(maxsize=1 << 12)
def meaning(heading: str) -> Meaning | None:
    """The quantity that a heading names, if any.

    Examples
    --------
    >>> [meaning(text).quantity for text in ["Limite inferior", "BKS", "Best time (s)"]]
    ['lower_bound', 'best_known', 'seconds']
    """
    words = re.sub(_LOCAL_SEARCH, "", plain_words(heading))
    words = re.sub(rf"\b{_BRANCH_AND_BOUND}\b", "", words)
    words = re.sub(rf"\b(?:{_COLUMN_GENERATION})\b", "relaxation", words)
    quantity = _first_match(_QUANTITY_WORDS, words)
    if quantity is None:
        return None
    if quantity == "lower_bound" and re.search(rf"\b(?:{_UPPER})\b", words):
        last = re.findall(rf"\b(?:{_LOWER}|({_UPPER}))\b", words)[-1]  # a method's name comes first
        return Meaning("upper_bound" if last else "lower_bound", sure=False)
    return Meaning(_UNSURE.get(quantity, quantity), sure=quantity not in _UNSURE)


def names_the_method(heading: str) -> bool:
    """Whether a column says which method each row is about."""
    words = r"method|metodo|methode|algorithm|algoritmo|algorithme|algo|solver|variant|heuristic"
    return bool(re.fullmatch(words, plain_words(heading)))


def names_a_relaxation(heading: str) -> bool:
    return bool(re.search(rf"\b(?:{_RELAXATION})\b", plain_words(heading)))


def names_a_mean(heading: str) -> bool:
    return bool(re.search(rf"\b(?:{_MEAN}|arpd|aprd)\b", plain_words(heading)))


def names_the_run(heading: str) -> bool:
    """Whether a column counts the repetitions on one instance."""
    words = r"runs?|trial|rep|repetition|replicat\w+|execucao|rodada|ejecucion|corrida|essai"
    return bool(re.search(rf"\b(?:{words})\b", plain_words(heading)))


def extreme_named(heading: str) -> Sense | None:
    """Whether a column is headed as the minimum or the maximum of several runs."""
    return sense_named(re.sub(r"\b(min|max)im(?:um|o)\b", r"\1", plain_words(heading)))


def says_no_solution(status: str) -> bool:
    """Whether a solver's status leaves it open that the value beside it is a solution's."""
    words = r"infeas\w*|inviavel|infactible|unbounded|not solved|unsolved|no solution|unknown"
    return bool(re.search(rf"\b(?:{words}|undefined|error|fail\w*)\b", plain_words(status)))


def flag_named(heading: str) -> str | None:
    """Whether a column of yes and no says "proved" or "feasible"."""
    flags = [
        ("other", r"lp|root|count|number|gap|time|not"),
        ("proved", rf"{_OPTIMAL}|prove[dn]|provad[oa]|probad[oa]|prouvee?|status|estado|statut"),
        ("feasible", r"feas|feasible|valid|viavel|factivel|factible|realisable"),
        ("feasible", r"feasibility|viabilidade|factibilidade?"),
    ]
    found = _first_match(flags, plain_words(heading))
    return found if found in FLAGS else None


def answer(cell: str) -> bool | None:
    """What a cell of such a column says: yes, no, or neither, as "time limit" does."""
    words = plain_words(re.sub("[✓✔✅√*∗]", " check ", re.sub("[✗✘❌]", " cross ", cell)))
    if cell.startswith("-"):
        return None
    return True if re.fullmatch(_YES, words) else False if re.fullmatch(_NO, words) else None


def method_in(heading: str) -> str:
    """What is left of a heading without the words for its quantity: "mip" of `mip_best`."""
    kept_whole = rf"\b(?:{_BRANCH_AND_BOUND}|{_COLUMN_GENERATION})\b"
    words = re.sub(kept_whole, lambda name: name[0].replace(" ", "_"), plain_words(heading))
    for pattern in [
        *(pattern for _, pattern in _QUANTITY_WORDS if ".*" not in pattern),
        _NO_METHOD,
    ]:
        words = re.sub(rf"\b(?:{pattern})\b", "", words)
    return " ".join(words.replace("_", " ").split())


def statistic_named(label: str) -> str | None:
    """What a row with this label sums up: "mean", "total", "min", "max" or something "other"."""
    words = plain_words(label)
    if re.fullmatch(r"count \d+", words) or len(words.split()) > 6:  # "#3" is a name
        return None
    return _first_match(_STATISTIC_WORDS, words)


def sense_named(text: str) -> Sense | None:
    """The sense that a text speaks of, unless it speaks of both."""
    words = plain_words(text)
    least, most = (re.search(rf"\b{stem}(?:imi[sz]\w*)?\b", words) for stem in ("min", "max"))
    return "min" if least and not most else "max" if most and not least else None


def sense_implied(headings: str) -> Sense | None:
    """Costs are minimized and profits maximized, unless something shows otherwise."""
    words = set(plain_words(headings).split())
    costs = words & {"cost", "custo", "costo", "coste", "cout"}
    profits = words & {"profit", "lucro", "beneficio"}
    return "min" if costs and not profits else "max" if profits and not costs else None


@lru_cache(maxsize=1 << 8)
def mark_explained(mark: str, *notes: str) -> str | None:
    """What the notes say that a footnote's sign means: "optimal", "infeasible", or neither.

    Examples
    --------
    >>> mark_explained("*", "* Proved optimal."), mark_explained("*", "* Not proved optimal.")
    ('optimal', None)
    """
    sign = r"(?:\*|∗|asterisk)" if mark == "*" else re.escape(mark)
    start = r"(?:^|\^)" if mark.isalnum() else r"(?<![\w*])"
    note = re.search(rf"(?m){start}{sign}(?![*\d])([^.;\n†‡*]{{1,80}})", "\n".join(notes))
    senses = [
        ("infeasible", r"infeasible|inviavel|infactivel|infactible|irrealisable"),
        ("other", r"not|no|non|nao|pas|unknown|known|best|or|ou|lp|linear|relax\w*|unproven"),
        ("optimal", rf"{_OPTIMAL}|optimality|otimalidade|optimalidad|optimalite"),
    ]
    found = _first_match(senses, plain_words(note[1])) if note else None
    return None if found == "other" else found


def _first_match(patterns: list[tuple[str, str]], words: str) -> str | None:
    found = (name for name, pattern in patterns if re.search(rf"\b(?:{pattern})\b", words))
    return next(found, None)
