import pytest

import reportgen
from helpers import (
    INPUTS,
    line,
    pages,
    printed,
    read_rows,
    run,
    small_filing,
    words,
    write_rows,
)
from reportgen.compare import sides

pytestmark = pytest.mark.usefixtures("typeset_once")

NAME = "de-2022-f-class"


@pytest.fixture
def corrected(example):
    """A class with another pure premium, and a class renumbered."""
    folder = example(NAME)
    rows = read_rows(folder / "classes.csv")
    for file in (folder / "state_rates.csv", folder / "filing.toml"):
        file.write_text(file.read_text("utf-8").replace(rows[0]["class_code"], "9999"), "utf-8")
    rows[0]["class_code"] = "9999"
    max(rows, key=lambda row: float(row["exposure"].replace(",", "")))["pure_premium"] = "9"
    write_rows(folder / "classes.csv", rows)
    return folder


def moved(folder, name):
    old, new = printed(INPUTS / NAME), printed(folder)
    return {
        id.partition("[")[2][:-1]: (old[id], new[id])
        for id in old
        if id.startswith(f"f_class.{name}[") and new.get(id, old[id]) != old[id]
    }


def summary(folder):
    rates, costs = moved(folder, "manual_rate"), moved(folder, "loss_cost")
    count = len(read_rows(folder / "classes.csv")) - 1
    return (
        f"{len(rates)} class rates and {len(costs)} loss costs changed, among {count} classes. "
        "1 class is new. 1 class is withdrawn."
    )


def test_the_terminal_counts_the_rates_and_gives_the_largest_first(corrected):
    out = run("diff", INPUTS / NAME, corrected).out
    rates = moved(corrected, "manual_rate")
    code = max(rates, key=lambda code: abs(float(rates[code][1]) / float(rates[code][0]) - 1))
    assert f"{summary(corrected)}\n  {code}: rate {' → '.join(rates[code])} (" in out
    assert f"New: 9999 at {printed(corrected)['f_class.manual_rate[9999]']}" in out


def test_the_cover_note_and_the_redline_list_every_rate(built, corrected, tmp_path):
    assert (
        run("amend", built(NAME), corrected, "--reason", "A slip.", "-o", tmp_path / "a").status
        == 0
    )
    for name in ("cover-note.pdf", "redline.pdf"):
        text = words(next((tmp_path / "a").rglob(name)))
        assert summary(corrected) in text
        for code, (old, new) in moved(corrected, "manual_rate").items():
            assert f"{code} {old} {new} {float(new) / float(old) - 1:+.1%}" in text
        assert "New Classes Class Rate Loss Cost 9999" in text


def test_a_worksheet_line_of_the_same_name_is_no_class_rate(tmp_path):
    more = (
        '[[exhibits]]\nid = "w"\ntype = "worksheet"\ntitle = "W"\n[w]\ncolumns = [{ name = "a" }]\n'
    )
    old, new = (
        small_filing(tmp_path / value, more + line("manual_rate", f"value = {value}", "w"))
        for value in "12"
    )
    assert "class rate" not in run("diff", old, new).out


def test_a_built_folder_that_cannot_be_calculated_still_has_a_summary(
    built, corrected, tmp_path, monkeypatch
):
    filed, calculate = built(NAME), sides.calculate_folder

    def refuse_if_built(folder):
        if folder.built:
            raise reportgen.InputError("refused")
        return calculate(folder)

    monkeypatch.setattr(sides, "calculate_folder", refuse_if_built)
    reportgen.diff(corrected, filed).to_pdf(file := tmp_path / "redline.pdf", jobs=1)
    assert set(pages(file)) <= {"i", "ii", "iii"}
    assert "no marked pages follow" in words(file)
    assert summary(corrected) in words(file)
