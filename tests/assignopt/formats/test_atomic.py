import errno
import os

import pytest

from assignopt import InputError
from assignopt.formats.atomic import write_atomically


def test_creates_folders_and_a_file_with_ordinary_permissions(tmp_path, saved):
    path = tmp_path / "a" / "b" / "c.txt"
    write_atomically(path, "é\n")
    assert path.read_bytes() == "é\n".encode()
    assert path.stat().st_mode == saved("").stat().st_mode


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = saved("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"cannot write .*input\.txt: No space left"):
        write_atomically(path, "new")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def test_writes_through_a_link_and_keeps_permissions(tmp_path, saved):
    target, link = saved("old"), tmp_path / "link"
    target.chmod(0o600)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink() and target.read_text() == "new"
    assert target.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", [".", "input.txt/below"])
def test_an_impossible_place_is_an_input_error(tmp_path, saved, name):
    saved("")
    with pytest.raises(InputError, match="cannot write"):
        write_atomically(tmp_path / name, "new")
