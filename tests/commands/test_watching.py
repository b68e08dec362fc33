"""Which changes `--watch` answers."""

import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from helpers import build, edit, small_filing, write
from reportgen.commands import watching


class QuietError(Exception):
    pass


@pytest.fixture(autouse=True)
def few_looks(monkeypatch, tmp_path):
    """Nothing waits, and a watch that sees nothing more gives up."""
    pauses = iter(range(30))

    def sleep(_):
        if next(pauses, None) is None:
            raise QuietError

    monkeypatch.setattr(watching, "time", SimpleNamespace(sleep=sleep))
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("from_within", [False, True])
def test_saves_are_seen_after_the_folder_is_replaced_by_a_copy(tmp_path, monkeypatch, from_within):
    folder = named = small_filing(tmp_path / "small")
    if from_within:
        monkeypatch.chdir(folder)
        named = Path()
    saves = watching.saved([named])
    assert next(saves) == [named]
    folder.rename(tmp_path / "aside")
    assert from_within or next(saves) == [named]  # that it is gone
    shutil.copytree(tmp_path / "aside", folder)
    assert next(saves) == [named]
    edit(folder / "filing.toml", "0.25", "0.35")
    assert next(saves) == [named] and "0.35" in (named / "filing.toml").read_text()
    write(folder, {".hidden/a": "", "~$book.xlsx": ""})
    edit(tmp_path / "aside/filing.toml", "0.25", "0.45")
    with pytest.raises(QuietError):
        next(saves)


@pytest.mark.usefixtures("typeset_once")
def test_a_rebuilt_earlier_filing_is_seen_but_not_a_filings_own_output(tmp_path):
    prior, later = (
        small_filing(tmp_path / name, '\n[earlier_filings]\nprior = "../output/prior"\n')
        for name in ("prior", "later")
    )
    saves = watching.saved([prior, later], tmp_path / "output")
    assert next(saves) == [prior, later]
    source = small_filing(tmp_path / "elsewhere/prior")
    for value in ("0.31", "0.32"):
        edit(source / "filing.toml", "value = ", f"value = {value} # ")
        shutil.rmtree(tmp_path / "output", ignore_errors=True)
        build(source)
        shutil.copytree(tmp_path / "elsewhere/output", tmp_path / "output")
        assert next(saves) == [later]
