"""`assignbench pack`, and the replay of an archive."""

import gzip
import json
import os
import pty
import subprocess
import zipfile
from pathlib import Path

import pytest

from assignbench.replay import archive
from support.harness import COMMAND, HEADER, ROOT, invoke, write_easy, write_variant
from support.replay import finish, move_to_an_empty_folder

pytestmark = pytest.mark.usefixtures("folder")

FORMAT_1 = ROOT / "tests" / "fixtures" / "pack-format-1.zip"
RUNS = "tables/mine/data/comparison.json.gz"
FIRST_AGENT = "return Result(assignment=[0] * instance.tasks)"


def refusal(*words):
    return invoke(*words, status=2).output


def members(file):
    with zipfile.ZipFile(file) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def altered(changes):
    """The fixture, with these members added or replaced."""
    with zipfile.ZipFile("altered.zip", "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in (members(FORMAT_1) | changes).items():
            new.writestr(name, content)
    return "altered.zip"


def with_records(**fields):
    experiment = json.loads(gzip.decompress(members(FORMAT_1)[RUNS]))
    for run in experiment["runs"]:
        run["record"] |= fields
    return {RUNS: gzip.compress(json.dumps(experiment).encode())}


def test_a_packed_comparison_replays_in_an_empty_folder():
    write_variant("a", "open('weights.txt').read()\nimport packed_helper\n" + FIRST_AGENT)
    Path("variants/packed_helper.py").touch()
    for name in "weights.txt", "private.txt", "notes.txt":
        Path(name).write_text("1")
    Path("../elsewhere").mkdir()
    Path("../elsewhere/b.py").write_text(HEADER + "external('b', ['./zeros', '{instance}'])")
    Path("../elsewhere/zeros.c").write_text("/* its source */")
    Path("../elsewhere/zeros").write_text("#!/bin/sh\necho 0 0 0\n")
    Path("../elsewhere/zeros").chmod(0o755)
    instances = write_easy(), write_easy("../far.json", shift=1)
    finish(["a", "b"], instances, plugins=["../elsewhere/b.py"])

    assert "warning" not in invoke("pack", "mine", "--output=x.zip", "--include=notes.txt").output
    assert set(members("x.zip")) == {
        *("README.md", "assignbench-pack.json", "easy.json", "weights.txt", "notes.txt"),
        *("variants/a.py", "variants/packed_helper.py", "outside/far.json"),
        *("outside/elsewhere/b.py", "outside/elsewhere/zeros", "outside/elsewhere/zeros.c"),
        *("tables/mine/data/index.json", "tables/mine/data/trial.json.gz"),
    }
    assert b"assignbench replay x.zip --run-code" in members("x.zip")["README.md"]
    Path("../elsewhere").rename("elsewhere")
    Path("../far.json").unlink()
    move_to_an_empty_folder("x.zip")
    assert "agree in 4 runs" in invoke("replay", "x.zip", "--run-code").output
    assert list(Path().iterdir()) == [Path("x.zip")]


@pytest.mark.public
def test_public_instances_go_by_digest_and_no_code_needs_no_consent():
    finish(["mip"], ["gap1-1"])
    invoke("pack", "mine", "--output", "x.zip")
    manifest = json.loads(members("x.zip")[archive.MANIFEST])
    assert list(manifest["public_instances"]) == ["gap1-1"] and len(members("x.zip")) == 4
    invoke("replay", "x.zip")


def test_pack_says_what_has_changed_since_the_runs():
    write_variant("a", FIRST_AGENT)
    finish(["a"], [write_easy()])
    write_variant("a", FIRST_AGENT.replace("0", "1"))
    assert "the code of a has changed" in invoke("pack", "mine", "--output", "x.zip").output
    assert "would overwrite" in refusal("pack", "mine", "--output=x.zip", "--include=x.zip")
    write_easy(shift=1)
    assert "no longer has the numbers" in refusal("pack", "mine", "--output", "y.zip")
    assert not Path("y.zip").exists()


def test_an_archive_of_format_1_replays():
    assert "agree in 4 runs" in invoke("replay", FORMAT_1, "--run-code").output


def test_code_is_listed_and_not_run_without_consent_even_if_the_manifest_hides_it():
    manifest = json.dumps({"format": 1, "name": "mine"})
    trace = f"open({str(Path('ran').absolute())!r}, 'w')"
    file = altered({archive.MANIFEST: manifest, "variants/hidden.py": trace})
    said = refusal("replay", file)
    assert "\n  variants/hidden.py\n" in said and "--run-code" in said
    assert not Path("ran").exists()


@pytest.mark.slow
@pytest.mark.parametrize(("reply", "status"), [(b"y\n", 0), (b"\n", 2)])
def test_a_terminal_is_asked(reply, status):
    keyboard, terminal = pty.openpty()
    os.write(keyboard, reply)
    words = [*COMMAND, "replay", FORMAT_1]
    done = subprocess.run(words, stdin=terminal, capture_output=True, text=True, timeout=500)
    assert done.returncode == status and "Run it?" in done.stderr


@pytest.mark.parametrize("path", ["../up.py", "a/../../up.py", "/root.py", "..\\up.py", "C:x.py"])
def test_a_path_that_leaves_the_folder_is_refused(path):
    for changes in {path: ""}, with_records(source=path), with_records(instance=path):
        assert "leaves the archive's folder" in refusal("replay", altered(changes), "--run-code")


def test_a_link_is_refused():
    link = zipfile.ZipInfo("link")
    link.external_attr = 0o120777 << 16
    assert "is a link" in refusal("replay", altered({link: ".."}), "--run-code")


@pytest.mark.parametrize("changes", [{"big": bytes(10**6)}, {RUNS: gzip.compress(bytes(10**6))}])
def test_an_archive_that_unpacks_past_the_limit_is_refused(changes, monkeypatch):
    monkeypatch.setattr(archive, "MOST_MEGABYTES", 1)
    assert "may unpack to 1 MB" in refusal("replay", altered(changes), "--run-code")


def test_other_files_get_a_message():
    newer = altered({archive.MANIFEST: '{"format": 2}'})
    assert "upgrade assignbench" in refusal("replay", newer)
    Path("cut.zip").write_bytes(FORMAT_1.read_bytes()[:-100])
    assert "cut.zip: it cannot be unpacked" in refusal("replay", "cut.zip")
    zipfile.ZipFile("other.zip", "w").close()
    assert "`assignbench pack` did not write it" in refusal("replay", "other.zip")
