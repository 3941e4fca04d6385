"""The ledger that ships, and the commands that build and check one."""

import hashlib
import json
import random
import sys
from pathlib import Path

import pytest

from assignbench import ledger
from assignbench.cli.listing import _optimum
from assignbench.instances.catalog import ALL_PUBLIC, CATALOG
from assignbench.ledger import add
from assignbench.ledger.entries import _entry, improvements
from assignbench.ledger.store import SENSES, SHIPPED, Evidence, MasterProof, Proof, Store
from assignbench.report.tables.ledger import improvements_sheet
from assignopt import InputError
from support.certificates import lines_of, write_lines
from support.harness import invoke, shell

ERRATA = {"b05200": 3553, "b10200": 2831, "b20200": 2340, "d10100": 6349, "d20100": 6196}
ERRATA |= {"d05200": 12743, "d10200": 12433, "d20200": 12244}
ERRATA |= {"c20400": 4781, "d20400": 24561, "e20400": 44876, "e40400": 44557}
"""What Salomão (2005, tables 4.2 to 4.8) prints as optima."""


def test_no_bound_of_any_grade_conflicts_with_any_solution():
    assert len(ledger.entries()) == 2 * len(CATALOG)
    for known in ledger.entries():
        assert known.lower.value <= known.upper.value
        assert known.certified_bound and known.checked_solution
        assert len(known.assignment) == CATALOG[known.name].tasks


def test_what_is_certified():
    small = [known for known in ledger.entries() if known.name.startswith("gap")]
    assert sum(known.certified for known in small) == 120
    assert sum(ledger.entry(name).certified for name in CATALOG if "gap" not in name) >= 43
    assert ledger.entry("d20200").certified and ledger.entry("d20200").solution.value == 12236


def test_our_values_for_nausss_instances_agree_with_every_published_optimum():
    ours = [known for known in ledger.entries(with_nauss=True) if known.name.startswith("gapD")]
    assert all(known.lower.value <= known.upper.value for known in ours)
    published = [(x, fact) for x in ours for fact in x.solutions if fact.grade == "cited"]
    assert len(published) == 30 and sum(known.certified for known in ours) >= 60
    for known, optimum in published:
        assert known.certified
        assert known.bound.value == known.checked_solution.value == optimum.value


def test_every_cited_bound_of_or_library_and_yagiura_is_certified():
    assert all(known.bound.checkable for known in ledger.entries())


def test_the_master_of_every_instance_of_classes_a_to_e_is_certified():
    masters = [ledger.entry(name).master for name, listed in CATALOG.items() if listed.is_classed]
    assert len(masters) == 57
    assert all(0 <= master.upper.value - master.lower.value < 1e-6 for master in masters)


def test_the_certified_masters_agree_with_the_catalogs_separate_runs():
    listed = [entry for entry in CATALOG.values() if entry.dw_bound is not None]
    assert len(listed) == 36
    for entry in listed:
        ends = [end.value for end in ledger.entry(entry.name).master]
        assert ends == pytest.approx([entry.dw_bound] * 2, abs=1e-4, rel=0)


@pytest.mark.parametrize(("name", "printed"), ERRATA.items())
def test_each_wrong_optimum_is_refuted_by_what_ships(name, printed):
    ours = Store().evidence(name, "min")
    shipped_bound = next(proof.bound for proof in ours.proofs if proof.shipped)
    assert not shipped_bound <= printed <= ours.solution.value


def test_the_certificates_are_those_recorded_and_fit_in_eight_megabytes():
    store, expected = Store(), set()
    for ours in (store.evidence(name, sense) for name in ALL_PUBLIC for sense in SENSES):
        for proof in (proof for proof in ours.proofs if proof.shipped):
            expected.add(file := store.certificate(ours))
            assert hashlib.sha256(file.read_bytes()).hexdigest() == proof.sha256
        if ours.master:
            expected.add(store.master_certificate(ours))
    assert set((SHIPPED / "certificates").iterdir()) == expected
    assert sum(file.stat().st_size for file in expected) <= 8_000_000


def test_a_cited_value_keeps_its_grade_beside_our_own():
    known = ledger.entry("d40400")
    assert (known.closed, known.certified, known.master.upper.checkable) == (False, False, True)
    assert known.certified_bound.value <= known.lower.value < known.upper.value
    assert "cited" in [fact.grade for fact in known.solutions]
    assert [fact.grade for fact in ledger.entry("c05100").bounds] == ["certificate", "cited"]
    assert [fact.grade for fact in ledger.entry("c05100", "max").bounds] == ["certificate", "cited"]
    with pytest.raises(InputError, match="c05100"):
        ledger.entry("c0510")


@pytest.mark.parametrize(("sense", "proved", "too_tight"), [("min", 8, 9), ("max", 7, 6)])
def test_a_masters_certificate_proves_its_value_rounded(sense, proved, too_tight):
    ours = Evidence(name="c05100", sense=sense, master=MasterProof(lower=7.4, upper=7.5))
    assert ours.certifies(proved) and not ours.certifies(too_tight)
    assert _entry(ours).certified_bound.value == proved


def test_the_improvements_are_the_values_that_beat_the_catalog():
    expected, store = set(), Store()
    for name, sense in ((name, sense) for name in CATALOG for sense in SENSES):
        ours, (lower, upper) = store.evidence(name, sense), CATALOG[name].cited(sense)
        values = {"bound": ours.proofs[0].bound, "solution": ours.solution.value}
        below, above = values if sense == "min" else reversed(values)
        expected |= {(name, sense, below)} if values[below] > lower else set()
        expected |= {(name, sense, above)} if values[above] < upper else set()
    assert {(each.entry.name, each.entry.sense, each.kind) for each in improvements()} == expected
    rows = improvements_sheet().rows
    assert len(rows) == len(expected)
    assert ["c20400", "max", "bound", "19227", "19226", "yes", "assignbench"] in rows


@pytest.mark.public
def test_only_what_is_valid_and_better_is_added_and_it_keeps_its_credit(folder):
    def added(file, *options, status=0):
        return invoke("ledger", "add", "mine", "gap1-1", file, *options, status=status).stdout

    for sense in SENSES:
        Path(f"{sense}.json").write_text(json.dumps(ledger.entry("gap1-1", sense).assignment))
    Path("overloaded.json").write_text(json.dumps([0] * 15))
    assert added("overloaded.json", status=1).startswith("invalid: ") and not Path("mine").exists()
    assert "(maximize): solution 261: entered" in added("min.json")
    assert "solution 336: entered" in added("max.json", "--credit", "A.\n Author")
    assert "solution 336: valid, but no better" in added("max.json", "--credit", "Another")

    invoke("solve", "gap1-1", "--certificate", "max.cert")
    first, solution, _, *tree = lines_of(Path("max.cert"))
    assert "not closed" in added(
        write_lines(Path("a.cert"), [first, "bound 335 1", *tree]), status=1
    )
    assert "for the sense max" in added("max.cert", "--minimize", status=1)
    said = added(
        write_lines(Path("b.cert"), [first, solution, "bound 673 2", *tree]), "--credit", "B"
    )
    assert "solution 336: valid, but" in said and "bound 336: entered" in said
    invoke("solve", "gap1-1", "--minimize", "--certificate", "min.cert")
    assert added("min.cert").count("(minimize)") == 2
    assert "4 values hold, 0 are" in invoke("ledger", "check", "--folder", "mine").stdout
    known = _entry(Store(Path("mine")).evidence("gap1-1", "max"))
    assert (known.solution.credit, known.bound.credit, known.certified) == ("A. Author", "B", True)


def test_saving_keeps_what_another_command_has_saved_since(tmp_path):
    one, other = Store(tmp_path), Store(tmp_path)
    one.save(Evidence(name="c05100", sense="min", time_limit=1))
    other.save(Evidence(name="c05100", sense="max", time_limit=2))
    assert [Store(tmp_path).evidence("c05100", sense).time_limit for sense in SENSES] == [1, 2]


def test_reading_it_loads_no_solver():
    program = "import sys; from assignbench import ledger; ledger.entries(); print(*sys.modules)"
    modules = shell(sys.executable, "-c", program).split()
    assert [name for name in modules if name.startswith(("numba", "assignopt.gap"))] == []


def test_the_listing_marks_what_needs_trust():
    rows = {line.split()[0]: line for line in invoke("list", "instances").stdout.splitlines()}
    assert rows["gap1-1"].split()[4:] == ["261", "(certified)", "336", "(certified)"]
    assert "24350 to 24356" in rows["d40400"] and "(cited)" not in rows["d40400"]
    cited_only = _entry(Evidence(name="d15900", sense="min"))
    assert _optimum(cited_only) == "55404 (cited)"


@pytest.mark.public
def test_a_sample_is_rechecked():
    """With the bounds behind the errata that are quickest to check."""
    sample = random.Random(0).sample([n for n in CATALOG if CATALOG[n].tasks <= 60], 10)
    said = invoke("ledger", "check", *sample, "b05200", "c20400", "d05100", "e20400").stdout
    assert said.endswith("60 values hold, 0 are invalid, and 0 have no certificate here.\n")


@pytest.mark.public
def test_a_new_ledger_is_built_resumed_and_checked(folder, monkeypatch):
    assert "solution 261, bound 261" in invoke("ledger", "build", "mine", "gap1-1").stdout
    monkeypatch.setattr(add, "MAX_SHIPPED_BYTES", 0)
    said = invoke("ledger", "build", "mine", "gap1-1", "c05100").stdout
    assert "gap1-1" not in said and "too large to keep), master value 1929.6667" in said
    assert "Nothing to do" in invoke("ledger", "build", "mine", "gap1-1", "c05100").stdout
    said = invoke("ledger", "check", "--folder", "mine").stdout
    assert "7 values hold, 0 are invalid, and 2 have no certificate here" in said
    said = invoke("ledger", "check", "--folder", "mine", "--rewrite").stdout
    assert "9 values hold, 0 are invalid, and 0 have no certificate here" in said

    recorded = Store(Path("mine")).evidence("c05100", "min").proofs[0]
    invoke(*recorded.command.split()[1:])
    assert "the optimum is 1931" in invoke("verify", "c05100-min.cert").stdout

    file = Path("mine/ledger.jsonl")
    text = file.read_text().replace('"bound":261', '"bound":262').replace(":336,", ":337,")
    file.write_text(text.replace('"upper":1929.6', '"upper":1929.5'))
    said = invoke("ledger", "check", "--folder", "mine", status=1).stdout
    assert "4 values hold, 3 are invalid" in said
    file.write_text(text.replace('"bound":1931', '"bound":1932'))
    said = invoke("ledger", "check", "c05100", "--folder", "mine", "--rewrite", status=1).stdout
    assert "bound 1932: it is proved that the optimum is 1931" in said


def test_only_proofs_that_add_something_are_kept():
    def proof(bound, shipped):
        fields = dict.fromkeys(["size", "nodes", "solve_seconds", "check_seconds"], 0)
        return Proof(bound=bound, shipped=shipped, command="", sha256="", **fields)

    ours = Evidence(name="c05100", sense="max")
    offers = [(9, True), (7, False), (8, False), (9, True), (8, True), (7, True)]
    kept = [(ours.add(proof(*offer)), [known.bound for known in ours.proofs]) for offer in offers]
    assert [added for added, _ in kept] == [True, True, False, False, True, True]
    assert [bounds for _, bounds in kept] == [[9], [7, 9], [7, 9], [7, 9], [7, 8], [7]]
