"""What Windows and macOS do to folders, simulated."""

import os

import reportgen
from helpers import build, contents, edit, write
from reportgen.reading.folder.files import read_folder

LITTER = {".DS_Store": b"x", "Thumbs.db": b"x"}


def test_nothing_is_written_by_way_of_a_private_folder(small, tmp_path, monkeypatch):
    """On Windows, mode 0o700 gives a folder and all that is made in it to its owner alone."""
    modes, make = [], os.mkdir

    def recording(path, mode=0o777, **options):
        modes.append(mode)
        make(path, mode, **options)

    monkeypatch.setattr(os, "mkdir", recording)
    reportgen.init(tmp_path / "new", "de-2022-f-class")
    reportgen.roll(small, tmp_path / "next")
    reportgen.diff(small, small).to_xlsx(tmp_path / "changes.xlsx")
    assert set(modes) == {0o777}
    assert sorted(os.listdir(tmp_path)) == ["changes.xlsx", "new", "next", "small"]


def test_a_folder_that_was_only_looked_at_is_empty(small, tmp_path):
    assert (reportgen.roll(small, write(tmp_path / "next", LITTER)) / "filing.toml").is_file()
    write(tmp_path / "output" / "small", LITTER)
    assert build(small).pages == ["Cover", "i", "1.1"]


def test_finder_and_explorer_files_are_not_kept_as_someones_work(small):
    folder = build(write(small, LITTER)).folder
    write(folder / "inputs", LITTER)
    write(folder, {**LITTER, ".notes": "mine"})
    assert reportgen.check(folder).ok
    edit(small / "filing.toml", "0.25", "0.30")
    assert build(small).warnings == []
    assert [name for name in contents(folder) if name.endswith((*LITTER, ".notes"))] == [".notes"]


def test_system_files_in_any_case_and_folder_are_no_inputs(small):
    litter = {"THUMBS.DB": b"x", "Desktop.ini": b"x", "._a.csv": b"\0", "__MACOSX/a.csv": b"x"}
    before = read_folder(small).hashes
    assert read_folder(write(small, litter)).hashes == before
