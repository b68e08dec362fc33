import shutil

import pytest

import reportgen
from helpers import (
    INDICATION,
    INPUTS,
    build,
    contents,
    document,
    edit,
    line,
    pages,
    refusal,
    small_filing,
    words,
)

pytestmark = pytest.mark.usefixtures("typeset_once")


def amend(filed, folder, output, date="2024-09-16"):
    return reportgen.amend(filed, folder, output, reason="A <carrier> restated.", date=date, jobs=1)


def test_an_amendment_replaces_exactly_the_pages_that_changed(built, example, tmp_path):
    filed, folder = built(INDICATION), example(INDICATION)
    before = contents(filed)
    edit(folder / "experience.csv", "0.3358", "0.3458")
    package = amend(filed, folder, tmp_path / "out").folder
    assert contents(filed) == before

    old, new = pages(filed / "filing.pdf"), pages(package / "amended" / "filing.pdf")
    changed = [label for label in new if new[label] != old[label]]
    replacements, superseded = (
        pages(package / f"{n}-pages.pdf") for n in ("replacement", "superseded")
    )
    assert list(replacements) == list(superseded) == changed == ["12", "12.1", "12.3"]
    assert all("Revised 9/16/2024" in text for text in replacements.values())
    assert all("Superseded" in text for text in superseded.values())
    assert "0.9654" in replacements["12.1"]
    assert "0.9517" in superseded["12.1"]
    note = words(package / "cover-note.pdf")
    for part in ("A <carrier> restated.", "0.3358 0.3458", "0.9517 0.9654", "12, 12.1 and 12.3"):
        assert part in note
    assert "0.9517 0.9654" in words(package / "redline.pdf", "12.1")
    assert reportgen.check(package / "amended").ok


def test_a_page_that_goes_is_withdrawn(tmp_path):
    folder = small_filing(tmp_path / "f", document("note", "prose", "n.md", "2"), {"n.md": "Text."})
    filed = build(folder).folder
    amendment = amend(filed, small_filing(folder), tmp_path / "out")
    assert (amendment.replaced_pages, amendment.withdrawn_pages) == (["i"], ["2.1"])


def test_nothing_to_amend(built, tmp_path):
    assert "nothing to amend" in refusal(amend, built(INDICATION), INPUTS / INDICATION, tmp_path)
    assert "not a built folder" in refusal(
        amend, INPUTS / INDICATION, INPUTS / INDICATION, tmp_path
    )


def test_a_second_amendment_supersedes_the_pages_of_the_first(small, tmp_path):
    filed = build(small).folder
    edit(small / "filing.toml", "0.25", "0.30")
    first = amend(filed, small, tmp_path).folder
    edit(small / "filing.toml", "value = 0.30", "value = 0.35" + line("taxes", "value = 0.02"))
    edit(small / "filing.toml", "Made-Up Filing", "Another Filing")
    second = amend(first / "amended", small, tmp_path, "2024-10-01")
    superseded = words(second.folder / "superseded-pages.pdf", "1.1")
    assert "Revised 9/16/2024" in superseded
    assert "0.7000" in superseded
    note = words(second.folder / "cover-note.pdf")
    assert "revised before, on 9/16/2024" in note
    assert "Added Dropped Exhibit 1: Loading “Taxes”" in note
    assert "is this the same filing?" in second.warnings[0]
    assert "is before 2024-10-01" in refusal(
        amend, second.folder / "amended", small, tmp_path, "2024-09-30"
    )


def test_an_amended_filing_keeps_its_marks_when_rebuilt_and_is_never_lost(small, tmp_path):
    filed = build(small, final=True).folder
    edit(small / "filing.toml", "0.25", "0.30")
    amended = amend(build(small).set_aside, small, tmp_path).folder / "amended"
    again = reportgen.build(amended, tmp_path / "again", jobs=1).folder
    marked = [label for label, text in pages(again / "filing.pdf").items() if "Revised" in text]
    assert marked == ["1.1"]
    assert "is before" in refusal(amend, again, small, tmp_path, "2024-09-15")

    shutil.rmtree(filed)
    shutil.copytree(amended, filed)
    rebuilt = build(small, workbook=True)
    assert "Revised 9/16/2024" in words(filed / "filing.pdf", "1.1")
    assert contents(rebuilt.set_aside) == contents(amended)
    assert rebuilt.changed_pages == []


def test_a_long_sheet_bears_its_range_of_pages_in_the_redline(tmp_path):
    text = "Words.\n\n" * 40 + "{{ loading.expenses }}"
    folder = small_filing(tmp_path / "f", document("note", "prose", "n.md", "2"), {"n.md": text})
    filed = build(folder).folder
    edit(folder / "filing.toml", "0.25", "0.30")
    amendment = amend(filed, folder, tmp_path / "out")
    assert amendment.replaced_pages == ["1.1", "2.2"]
    assert "Page 2.1-2.2" in words(amendment.folder / "redline.pdf")
