"""A built folder opens after its line ends are converted, and whatever today's checks say."""

import shutil
from hashlib import sha256

import pytest

import reportgen
from helpers import ROOT, build, contents, document, line, printed, refusal, small_filing, write
from reportgen.built_folder import line_ends
from reportgen.filing import calculation

FIRST_RELEASE = ROOT / "tests" / "release" / "format-1"
MIXED = "One.\r\n\nTwo.\n\r\nThree.\r\n\nFour.\n"


def convert(folder, end):
    texts = {n: d for n, d in contents(folder).items() if not n.endswith((".pdf", ".xlsx"))}
    write(folder, {n: d.replace(b"\r\n", b"\n").replace(b"\n", end) for n, d in texts.items()})
    return folder


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    files = {"n.md": MIXED, "templates/extra.css": "p { color: #111 }\r\n"}
    folder = tmp_path_factory.mktemp("once") / "f"
    return build(small_filing(folder, document("note", "prose", "n.md"), files)).folder


@pytest.mark.parametrize("end", [b"\n", b"\r\n"])
def test_converted_line_ends_are_no_change_and_an_edit_is(made, tmp_path, end):
    filed = convert(shutil.copytree(made, tmp_path / "filed"), end)
    assert reportgen.check(filed).ok
    assert not reportgen.diff(made, filed).differs
    assert len(reportgen.explain(filed, "loading.permissible")) == 2
    assert reportgen.roll(filed, tmp_path / "next").is_dir()
    link = line("last", 'value = "prior:loading.permissible"')
    later = small_filing(tmp_path / "later", link + '[earlier_filings]\nprior = "../filed"')
    assert printed(later)["loading.last"] == "0.7500"
    write(filed, {"inputs/n.md": MIXED.replace("\n\r\nThree", "\nThree")})
    assert reportgen.check(filed).altered == [
        "inputs/n.md: the file has changed since it was built."
    ]


def test_a_folder_of_the_first_release_opens_converted(tmp_path):
    filed = convert(shutil.copytree(FIRST_RELEASE, tmp_path / "filed"), b"\r\n")
    assert reportgen.check(filed).ok


@pytest.mark.parametrize("original", [MIXED, 'a,b\r\n1,"x\ny"\r\n', "a\r\n" * 500 + "b\n" * 3])
def test_a_mixture_that_was_not_recorded_is_found(original):
    expected, plain = sha256(original.encode()).hexdigest(), original.replace("\r", "")
    assert line_ends.restored(plain.encode(), expected, None) == original.encode()
    assert line_ends.restored(plain.upper().encode(), expected, None) is None


def test_a_converted_pdf_is_damaged():
    original = b"%PDF-1.7\nstream\n"
    converted = original.replace(b"\n", b"\r\n")
    assert line_ends.restored(converted, sha256(original).hexdigest(), "") is None


def test_a_new_refusal_does_not_shut_a_built_folder_or_its_inputs(made, tmp_path, monkeypatch):
    monkeypatch.setattr(
        calculation, "check_entries", lambda *given: given[-1].untrue("x.csv", "it is false.")
    )
    filed = shutil.copytree(made, tmp_path / "filed")
    for path in (filed, filed / "inputs", filed / "inputs" / "filing.toml"):
        assert len(reportgen.explain(path, "loading.permissible")) == 2
    write(filed, {"inputs/n.md": "Edited."})
    assert refusal(reportgen.check, filed / "inputs") == "x.csv: it is false."
