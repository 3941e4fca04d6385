import gzip
import io
import random
import tracemalloc
import zipfile

import pytest

from assignopt import InputError
from assignopt.formats import limits
from assignopt.formats.text import decode, read_text

TEXT = "José – 12 €\n3 4\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


ORDINARY = {
    **{
        encoding: TEXT.encode(encoding)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "cp1252": TEXT.encode("cp1252"),
    "big-endian mark": f"\ufeff{TEXT}".encode("utf-16-be"),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "crlf converted twice": TEXT.replace("\n", "\r\r\n"),
    "ctrl-z": f"{TEXT}\x1a",
    "ctrl-z after utf-16": TEXT.encode("utf-16") + b"\x1a",
    "gzip": gzip.compress(TEXT.encode("utf-16")),
    "zip from a Mac": zipped({"d/": "", "d/a.txt": TEXT, "__MACOSX/d/._a.txt": "\0"}),
    "zip with a readme": zipped({"README.txt": "hello", "a.txt": TEXT}),
}


@pytest.mark.parametrize("form", ORDINARY)
def test_ordinary_forms_give_the_same_text(saved, form):
    assert read_text(saved(ORDINARY[form])) == TEXT


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_few_names_among_numbers_survive_each_encoding(encoding):
    """Judged by how much they look like a language, a tenth of these would be garbled."""
    words = "José,Müller,Søren,Łukasz,北京,Иван,Ñandú,12€,–,±,†,ß,×,µs,1\xa0234,“x”,½,≥"
    names = words.split(",")
    draw = random.Random(1)
    for _ in range(200):
        rows = [[str(draw.randrange(200))] * 3 for _ in range(draw.choice([1, 3, 10, 400]))]
        for name in draw.sample(names, draw.choice([0, 1, 1, 2, 8])):
            draw.choice(rows).insert(0, name)
        data = "\n".join(map(draw.choice(",;\t ").join, rows)).encode(encoding, "replace")
        assert decode(data, "file") == data.decode(encoding)


def test_another_code_page_keeps_its_numbers_and_its_names_apart():
    first, second = decode("Ťa,12\nŤb,7".encode("cp1250"), "file").splitlines()
    assert (first[1:], second[1:]) == ("a,12", "b,7")


def test_a_guessed_code_page_is_announced(saved, caplog):
    read_text(saved(TEXT))
    assert not caplog.text
    read_text(saved(TEXT.encode("cp1252")))
    assert "input.txt is not UTF-8" in caplog.text


REFUSED = {
    "cut-off archive": gzip.compress(TEXT.encode())[:-6],
    "damaged or cut-off": zipped({"a": TEXT})[:-30],
    "holds 2 files": zipped({"a": TEXT, "b": TEXT}),
    "no data file": zipped({}),
    "save the sheet as CSV": zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}),
    "not a text file": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "it is damaged": TEXT.encode("utf-16")[:-1],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(saved, cause):
    with pytest.raises(InputError, match=rf"input\.txt: .*{cause}"):
        read_text(saved(REFUSED[cause]))


@pytest.mark.parametrize("name", ["absent", "."])
def test_what_cannot_be_opened_is_an_input_error(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read"):
        read_text(tmp_path / name)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped({"a": data})])
def test_the_size_limit_is_enforced_with_little_memory(saved, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 4_000_000)
    assert len(read_text(saved(pack(b" " * 4_000_000)))) == 4_000_000
    path = saved(pack(b" " * 4_000_001))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit of 4,000,000 bytes"):
            read_text(path)
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()
