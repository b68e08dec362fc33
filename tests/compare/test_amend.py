import reportgen
from helpers import (
    INDICATION,
    INPUTS,
    build,
    contents,
    document,
    edit,
    pages,
    refusal,
    small_filing,
    words,
)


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
