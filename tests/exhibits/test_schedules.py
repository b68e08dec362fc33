"""A schedule as a whole: its table, its page, and what every other command makes of it."""

import re
import tomllib

import pytest
from schedules import YEARS, by_year, column, exhibit, filing

import reportgen
from helpers import INDICATION, INPUTS, build, edit, line, problems, read_rows, run, values, words
from workbook.test_workbook import Book

GIVEN = exhibit("given", 'table = "given"', "worksheet")
BANDS = exhibit("bands", 'key = "from"\ncolumns = [{ name = "credit" }]')
COLUMNS = (
    column("NEXT(level * (1 + change), 1 + given.trend)", "round = 3", "level"),
    column("losses * level * given.load", "round = 0, format = 'dollars', total = 'sum'", "final"),
    column("final / premium", "round = 3, total = 'formula'", "ratio"),
    column("INTERPOLATE(premium, bands.credit) + LOGEST(losses)", "round = 4", "credit"),
)
UNDER = line("mean", 'formula = "WEIGHTED_AVERAGE(LATEST(ratio, 2), premium)"', "years")
TABLES = {"given": "name,value\ntrend,2%\nload,1.10\n", "bands": "from,credit\n0,0\n2000,0.5\n"}


def whole(folder):
    years = by_year(*COLUMNS, more='chart = { bars = "ratio", lines = "level" }')
    return filing(folder, years + UNDER, GIVEN, BANDS, **TABLES)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return build(whole(tmp_path_factory.mktemp("schedule") / "filing"), workbook=True).folder


def test_the_page_has_its_rows_in_order_and_a_caption_for_each_formula(made):
    text = words(made / "filing.pdf", "YEA.1").replace("$ ", "$")
    # 1.02; × 1.02 = 1.040; × 0.97 = 1.009. 500 × 1.009 × 1.1 = 555; 881 and 1,010 likewise.
    assert "2021 $1,000 $500 5.0% 1.009 $555 0.555 1.5916 2022" in text
    assert "Total $3,300 $2,170 $2,446 0.741" in text
    for caption in (
        "(4) = ((4) × (1 + (3))) of the next row, or (1 + 2% (Trend, page GIV.1)) in the last row",
        "(5) = (2) × (4) × 1.10 (Load, page GIV.1)",
        "(7) = (Credit (page BAN.1) interpolated at (1)) + "
        "(growth factor of an exponential fit to (2))",
        "In the total row: (6) = (5) / (1); the other figures are sums.",
        "(8) Mean average of the latest 2 of (6), weighted by (1) 0.8224",
    ):
        assert caption in text


def test_the_workbook_follows_a_changed_cell(made, tmp_path):
    book = Book(made)
    book.cells["years.premium[2022]"].value = 1900
    book.recalculate(tmp_path)
    edit(whole(tmp_path / "new") / "years.csv", "1100", "1900")
    assert book.disagreements(reportgen.read_figures(tmp_path / "new")) == {}


def test_explain_ends_at_the_cell(made):
    steps = reportgen.explain(made, "years.ratio[total]", to="column change")
    assert set(steps[steps["formula"] == ""]["source"]) - {""} == {
        f"years.csv, row {row}, column change" for row in (2, 4)
    }


def test_diff_tells_each_column_assumption_formula_and_new_row_apart(made, tmp_path):
    new = whole(tmp_path / "new")
    edit(new / "years.csv", "770", "870")
    edit(new / "given.csv", "1.10", "1.20")
    edit(new / "given.csv", "2%", "3%")
    edit(new / "filing.toml", "final / premium", "final / premium / 2")
    (new / "years.csv").write_text((new / "years.csv").read_text() + "2020,900,100,0%\n")
    compared = reportgen.diff(made, new, why="years.ratio[total]")
    causes = {"Losses (years)", "Load (given)", "Trend (given)", "ratio (years)", "rows of years"}
    assert set(compared.why["cause"]) == causes
    assert "years.csv, row 4, column losses" in set(compared.changes["place"])


def test_roll_adds_a_blank_year_and_hands_on_a_column(tmp_path):
    proposed = column("current * 2", "round = 2", "proposed")
    current = '{ name = "current", next_year = "proposed" }'
    rates = f'key = "class_code"\ncolumns = [{current}, {proposed}]'
    reader = exhibit(
        "other", 'key = "class_code"\ntable = "rates"\ncolumns = [{ name = "note", unit = "text" }]'
    )
    tables = {"rates": "class_code,current,note\n0005,1.25,a\n", "given": TABLES["given"]}
    old = filing(tmp_path / "old", by_year(), reader, exhibit("rates", rates), GIVEN, **tables)
    new = reportgen.roll(old, tmp_path / "new")
    assert read_rows(new / "rates.csv") == [{"class_code": "0005", "current": "2.50", "note": "a"}]
    assert [(row["year"], row["losses"]) for row in read_rows(new / "years.csv")] == [
        ("2024", ""),
        ("2023", "900"),
        ("2021", "500"),
        ("2022", "770"),
    ]
    assert "given.csv" in tomllib.loads((new / "filing.toml").read_text())["review"]
    assert "years.csv, row 2, columns premium, losses and change: the cells are blank" in problems(
        new
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2022,1100,770,-3%\n", "", "years.csv, column year: the table has no row for 2022"),
        ("1100", "11OO", 'years.csv, row 4, column premium: "11OO" is not a number'),
        ("5%", "5", "years.csv, row 3, column change: 5 must be less than 1"),
        ("-3%\n", "-3%\nTotal,3000,2170,\n", "the total is 3,000, but the rows add to 3,300"),
    ],
)
def test_its_table_is_checked_like_any_other(tmp_path, old, new, message):
    assert message in problems(filing(tmp_path, by_year(), years=YEARS.replace(old, new)))


STAND_IN = """key = "policy_year"
table = "raw"
columns = [
  { name = "indemnity_loss_ratio" }, { name = "claim_frequency" }, { name = "half" },
  { name = "medical_loss_ratio", formula = "half * 2" },
]"""


@pytest.fixture
def standing(example):
    folder = example(INDICATION)
    rows = read_rows(folder / "experience.csv")
    text = "policy_year,indemnity_loss_ratio,half,claim_frequency\n"
    for row in rows:
        year, indemnity, medical, frequency = row.values()
        text += f"{year},{indemnity},{float(medical) / 2:.5f},{frequency}\n"
    (folder / "raw.csv").write_text(text)
    with (folder / "filing.toml").open("a") as file:
        file.write(exhibit("experience", STAND_IN))
    return folder


def test_a_schedule_stands_in_for_a_table(standing):
    assert "experience.csv: the schedule experience stands in for this table" in problems(standing)
    (standing / "experience.csv").unlink()
    typed, calculated = values(INPUTS / INDICATION), values(standing)
    assert {id: calculated[id] for id in typed} == typed
    steps = reportgen.explain(standing, "indication.rate_change", to="column half")
    assert any(re.match(r"raw.csv, row \d+, column half", place) for place in steps["source"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"medical_loss_ratio", f', '"medical", f', "so it needs the column medical_loss_ratio."),
        ("half * 2", "-half", "experience, row 2013, column medical_loss_ratio: the link's value"),
        ("half * 2", "hlaf * 2", "Did you mean half?"),
    ],
)
def test_a_stand_in_is_held_to_the_tables_rules(standing, old, new, message):
    (standing / "experience.csv").unlink()
    edit(standing / "filing.toml", old, new)
    assert message in problems(standing)


def test_no_schedule_stands_in_for_claims(example):
    folder = example("example-f-class")
    with (folder / "filing.toml").open("a") as file:
        file.write(exhibit("claims", 'key = "claim_id"\ncolumns = [{ name = "medical" }]'))
    assert "a schedule cannot stand in for claims" in problems(folder)


def test_a_row_for_each_state_and_class_stands_in_for_their_rates(example):
    folder = example("de-2022-f-class")
    text = "state,class_code,effective_date,rate\n"
    for row in read_rows(folder / "state_rates.csv"):
        state, day = row.pop("state"), row.pop("effective_date")
        text += "".join(f"{state},{code},{day},{rate}\n" for code, rate in row.items() if rate)
    (folder / "state_rates.csv").rename(folder / "long.csv").write_text(text)
    columns = '[{ name = "effective_date", unit = "date" }, { name = "rate" }]'
    settings = f'key = ["state", "class_code"]\ntable = "long"\ncolumns = {columns}'
    with (folder / "filing.toml").open("a") as file:
        file.write(exhibit("state_rates", settings))
    typed, calculated = values(INPUTS / "de-2022-f-class"), values(folder)
    assert {id: calculated[id] for id in typed} == typed


def test_a_long_schedule_has_a_redline(tmp_path):
    table = "year,premium,losses,change\n" + "".join(f"{y},900,500,1%\n" for y in range(1991, 2021))
    old = filing(tmp_path / "old", by_year(), years=table)
    new = filing(tmp_path / "new", by_year(), years=table.replace("1991,900", "1991,950"))
    assert run("diff", old, new, "--pdf", tmp_path / "redline.pdf").status == 1
    assert "1991 $900 $950 $500" in words(tmp_path / "redline.pdf").replace("$ ", "$")
