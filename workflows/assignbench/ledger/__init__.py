"""The ledger: what is known of each public instance in both senses, and what that rests on.

Reading it imports no solver and needs neither the instances nor any run.

>>> from assignbench import ledger
>>> known = ledger.entry("gap1-1", "min")
>>> known.lower.value, known.upper.value, known.solution.grade
(261, 261, 'solution')
"""

from assignbench.ledger.entries import GRADES, Entry, Fact, Grade, Master, entries, entry, lookup

__all__ = ["GRADES", "Entry", "Fact", "Grade", "Master", "entries", "entry", "lookup"]
