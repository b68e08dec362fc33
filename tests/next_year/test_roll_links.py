import tomllib
from decimal import Decimal as D

import pytest

import reportgen
from helpers import INDICATION, edit, line, printed, read_rows, write_rows
from reportgen.exhibits.manual_rates import derivation
from reportgen.figures.functions import rounded

WORKSHEET = (
    '\n[[exhibits]]\nid = "w"\ntype = "worksheet"\ntitle = "W"\n'
    + line("typed", "value = 0.25", "w")
    + line("linked", 'value = "w.typed"', "w")
    + line("of_2021", 'value = "indication.loss_ratio[2021,medical]"', "w")
    + line("mixed", 'formula = "of_2021 * indication.benefit_change"', "w")
    + line("fresh", 'formula = "typed * indication.benefit_change"', "w")
)


@pytest.fixture
def folder(example):
    folder = example(INDICATION)
    with (folder / "filing.toml").open("a", encoding="utf-8") as file:
        file.write(WORKSHEET)
    return folder


def roll(folder):
    rolled = reportgen.roll(folder, folder.parent / "next")
    return rolled, tomllib.loads((rolled / "filing.toml").read_text("utf-8"))


def set_setting(folder, name, value):
    lines = (folder / "filing.toml").read_text("utf-8").splitlines()
    edit(
        folder / "filing.toml",
        next(t for t in lines if t.startswith(f"{name} =")),
        f"{name} = {value}",
    )


@pytest.mark.parametrize("link", ["w.typed", "w.linked", "w.of_2021", "w.fresh"])
def test_the_new_year_does_not_take_the_last_years_link(folder, link):
    edit(folder / "experience.csv", "0.3358", link)
    last, new = (
        row["medical_loss_ratio"] for row in read_rows(roll(folder)[0] / "experience.csv")[-2:]
    )
    assert new == ""
    if link == "w.fresh":  # next year it would give 2022 another value
        assert D(last) == D("0.25") * D(printed(folder)["indication.benefit_change"])
    else:
        assert last == link


@pytest.mark.parametrize(
    ("link", "stays"),
    [
        ("w.typed", False),
        ("w.linked", False),
        ("w.of_2021", False),
        ("w.mixed", False),
        ("indication.current_surcharge_offset", False),
        ("w.fresh", True),
    ],
)
def test_what_is_worked_out_afresh_keeps_only_a_link_to_a_fresh_figure(folder, link, stays):
    set_setting(folder, "proposed_surcharge_offset", f'"{link}"')
    rows = read_rows(folder / "industry_groups.csv")
    write_rows(folder / "industry_groups.csv", [row | {"premium_weight": link} for row in rows])
    rolled, given = roll(folder)
    assert given["indication"]["proposed_surcharge_offset"] == (link if stays else "")
    assert read_rows(rolled / "industry_groups.csv")[0]["premium_weight"] == (link if stays else "")


@pytest.mark.parametrize(
    ("weights", "rolled"),
    [
        ('[0.75, "w.typed"]', [0.75, ""]),
        ('{ 2021 = 0.75, 2022 = "w.typed" }', {"2022": 0.75, "2023": ""}),
    ],
)
def test_a_linked_weight_does_not_pass_to_the_next_year(folder, weights, rolled):
    set_setting(folder, "weights", weights)
    assert roll(folder)[1]["indication"]["weights"] == rolled


def test_a_selection_keeps_its_link_and_is_flagged(folder):
    set_setting(folder, "indemnity_share_of_excess", '"w.mixed"')
    given = roll(folder)[1]
    assert given["indication"]["indemnity_share_of_excess"] == "w.mixed"
    assert "one year's figure" in given["review"]["indication.indemnity_share_of_excess"]


def test_a_pure_premium_of_zero_is_flagged(example):
    folder = example("example-2026")
    rows = read_rows(folder / "classes.csv")
    next(row for row in rows if row["class_code"] == "2001")["medical_only"] = "0"
    write_rows(folder / "classes.csv", rows)
    claims = read_rows(folder / "claims.csv")
    kept = [c for c in claims if (c["class_code"], c["injury_type"]) != ("2001", "medical_only")]
    write_rows(folder / "claims.csv", kept)
    review = roll(folder)[1]["review"]
    assert "zero or less for 2001." in review["classes.csv, column medical_only"]
    assert "classes.csv, column serious" not in review


def test_a_built_folder_hands_on_the_rates_that_were_filed(built, tmp_path, monkeypatch):
    filed = built("de-2022-f-class")
    rates = printed(filed)
    monkeypatch.setattr(derivation, "rounded", lambda value, decimals: rounded(value, 1))
    for row in read_rows(reportgen.roll(filed, tmp_path / "next") / "classes.csv"):
        assert row["current_rate"] == rates[f"f_class.manual_rate[{row['class_code']}]"]
