"""A small stand-in for the public instances, so that no test needs them or their servers."""

import io
import zipfile
from types import SimpleNamespace

import pytest

from assignbench.instances import catalog
from assignopt.formats.digest import digest
from assignopt.formats.orlib import to_orlib
from assignopt.generators.gap import class_instance, orlib_instance


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ASSIGNBENCH_OFFLINE", "1")
    for name in ("assignbench_cache", "http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)


@pytest.fixture
def public(tmp_path, monkeypatch):
    """Catalog entries c0204, c0205 and gap0-1, a mirror's `files`, and those in a `folder`."""
    monkeypatch.delenv("ASSIGNBENCH_MIRROR", raising=False)
    instances = {
        "c0204": class_instance("c", 2, 4),
        "c0205": class_instance("c", 2, 5),
        "gap0-1": orlib_instance(1, 1),
    }
    for name, gap in instances.items():
        file = "gap0.txt" if gap.sense == "max" else "gapc.txt"
        entry = catalog.PublicInstance(
            name, gap.agents, gap.tasks, gap.sense, 0, 0, None, file, digest(gap)
        )
        monkeypatch.setitem(catalog.CATALOG, name, entry)
        monkeypatch.setitem(catalog._BY_DIGEST, entry.sha256, entry)
    text = {name: to_orlib(gap) for name, gap in instances.items()}
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in ("c0204", "c0205"):
            archive.writestr(f"any/folder/{name}", text[name].replace(" ", "  "))
    files = {
        "/orlib/gap0.txt": f"1\n{text['gap0-1']}".encode(),
        "/orlib/gapc.txt": f"2\n{text['c0205']}{text['c0204']}".encode(),
        "/yagiura/gap_c.zip": buffer.getvalue(),
    }
    for name, content in files.items():
        path = tmp_path / f"mirror{name}"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return SimpleNamespace(
        names=list(instances), text=text, files=files, folder=str(tmp_path / "mirror")
    )
