"""Headers as exhibits print them: over two rows, with column numbers, with units."""

import pytest

import reportgen
from helpers import INDICATION, edit
from reportgen.exhibits.registry import TYPES
from reportgen.problems import InputError, Problems
from reportgen.reading.grids import csv_grid
from reportgen.reading.tables.reader import read_table

EXPERIENCE = "policy_year,indemnity_loss_ratio,medical_loss_ratio,claim_frequency\n"
YEARS = "2020,0.5,0.4,17\n2021,0.6,0.3,16\n"
EXPENSES = "calendar_year,commission,other_acquisition,general\n"
AMOUNTS = "2020,1,2,3\n2021,4,5,6\n"
CLASSES = "class_code,exposure,pure_premium,current_rate,current_loss_cost\n"


def read(text, name):
    """The rows as text, and all that was said."""
    kind, own = name.split(".")
    spec = next(spec for spec in TYPES[kind].tables if spec.name == own)
    found = Problems()
    try:
        grid = csv_grid(f"{own}.csv", text.encode(), {column.name for column in spec.columns})
        table = read_table(grid, spec, found)
    except InputError as error:
        return "", str(error)
    said = "\n".join([*table.faults, *found.falsehoods, *found.warnings])
    return table.frame.to_csv(index=False, lineterminator="\n"), said


@pytest.mark.parametrize("sign", ",;\t")
@pytest.mark.parametrize(
    "header",
    [
        "Policy,Indemnity,Medical,Claim\nYear,Loss Ratio,Loss Ratio,Frequency\n",
        "Exhibit 1\nPolicy,Loss Ratio,,Claim\nYear,Indemnity,Medical,Frequency\n",
        ",Loss Ratio,Loss Ratio,\nPolicy Year,Indemnity,Medical,Claim Frequency\n",
        "Policy Year,Loss Ratio,,Claim Frequency\n,Indemnity,Medical,\n",
        "Policy Year,Loss Ratio,Loss Ratio,Claim\nPolicy Year,Indemnity,Medical,Frequency\n",
        ",Indemnity,Medical,\nPolicy,Loss,Loss,Claim\nYear,Ratio,Ratio,Frequency\n(1),(2),(3),(4)\n",
        "(1) Policy Year,Indemnity Loss Ratio (2),medical_loss_ratio,claim_frequency\n",
        f",Ultimate,,\n{EXPERIENCE}",
        f"(1),(2),(3),(4)\n{EXPERIENCE}",
        f"{EXPERIENCE}(1),(2),(3),(4) = (2)/(3)\n",
        f"{EXPERIENCE}\n,(1),(2a),(2b)\n,,,(1) x (2a)\n",
        f"{EXPERIENCE}1,2,3,4\n",
        f"{EXPERIENCE},1,2,3\n",
        f"{EXPERIENCE}-1,-2,-3,(4)=(2)/(3)\n",
        f"{EXPERIENCE}[A],[B],Col. 3,Col. 4\n",
    ],
)
def test_forms(header, sign):
    text = (header + YEARS).replace(",", sign)
    assert read(text, "indication.experience") == (EXPERIENCE + YEARS, "")


def test_a_spanning_label_tells_columns_of_one_name_apart():
    rows, said = read(
        "Calendar,,,Deductible Adjustment,,,Net\nYear,ALAE,ULAE,ALAE,ULAE,Loss,Losses\n"
        "2020,1,2,3,4,5,6\n",
        "expense_study.loss_adjustment",
    )
    assert not said
    assert rows == (
        "calendar_year,alae,ulae,alae_deductible_adjustment,ulae_deductible_adjustment,"
        "net_losses,loss_deductible_adjustment\n2020,1,2,3,4,6,5\n"
    )


@pytest.mark.parametrize(
    "header", [",Effective,Class,\nState,Date,0005,8810", "State,Effective,0005,8810\n,Date,,"]
)
def test_classes_across_a_header_of_two_rows(header):
    rows, _ = read(f"{header}\nOhio,2024-01-01,1.5,2.5\n", "f_class.state_rates")
    assert rows == "state,effective_date,0005,8810\nOhio,2024-01-01,1.5,2.5\n"


@pytest.mark.parametrize(
    "row", ["2019,(1),(2),(3)", ",(12),(7),(3)", ",7,8,9", "1,2,4,3", ",%,%,%"]
)
def test_a_row_that_may_be_faulty_data_is_reported(row):
    assert "expenses.csv, row 2" in read(f"{EXPENSES}{row}\n{AMOUNTS}", "expense_study.expenses")[1]


def test_a_count_that_could_be_a_class_is_never_settled_in_silence():
    rows, said = read(f"{CLASSES}1,2,3,4,5\n2,5,1,2,1\n", "f_class.classes")
    assert "1,2,3,4,5" in rows and "row 2: 1, 2, 3 … is read as data" in said
    rows, said = read(f"{CLASSES}1,2,3,4,5\n8810,5,1,2,1\n", "f_class.classes")
    assert "1,2,3,4,5" not in rows and "is read as the columns' numbers" in said


def test_a_row_of_dollar_signs():
    assert read(f"{EXPENSES},$,($),-\n{AMOUNTS}", "expense_study.expenses") == (
        EXPENSES + AMOUNTS,
        "",
    )


@pytest.mark.parametrize(
    "words",
    [
        *("(000s)", "$M", "in thousands", "$000's", "000s", "(Thousand)", "$ mil.", "USD '000"),
        *("Thousand", "in 1000", "$ Thousands", "($ 000)", "kUSD", "$B", "(M$)", "'000s", "$1000s"),
        *("Dollars (thousands)", "Three zeros omitted", "$mn", "(MM)", "10^3", "$ x 1000"),
        *("Rounded to thousands", "in thous.", "$ mm", "$ mln", "Figures in 000", "000 USD"),
    ],
)
def test_a_scale_in_any_place_is_quoted(words):
    for text in (
        f"{words}\n{EXPENSES}{AMOUNTS}",
        f",{words},,\n{EXPENSES}{AMOUNTS}",
        f"{EXPENSES},{words},{words},{words}\n{AMOUNTS}",
        f"{EXPENSES}(1),(2),(3),(4)\n{words}\n{AMOUNTS}",
        f"Calendar,Commission,Other,General\nYear,{words},Acquisition,\n{AMOUNTS}",
        f"{EXPENSES}{AMOUNTS}\n{words}\n",
        EXPENSES.replace("general", f"General {words}") + AMOUNTS,
    ):
        assert words in read(text, "expense_study.expenses")[1], text


def test_a_units_row_may_give_the_scale_that_a_column_has():
    rows = "8810,5,1,2,1\n"
    assert read(f"{CLASSES},($00),$,$,$\n{rows}", "f_class.classes") == (CLASSES + rows, "")


def test_a_code_kept_as_text_by_a_formula():
    text = f'{CLASSES}="0005",="5",1,2,1\n"=""0034""",5,1,2,1\n'
    assert read(text, "f_class.classes") == (f"{CLASSES}0005,5,1,2,1\n0034,5,1,2,1\n", "")


def test_roll_keeps_the_whole_header(example, tmp_path):
    folder = example(INDICATION)
    header = "Policy,Loss Ratio,,Claim\nYear,Indemnity,Medical,Frequency\n(1),(2),(3),(4)\n"
    edit(folder / "experience.csv", EXPERIENCE, header)
    rolled = reportgen.roll(folder, tmp_path / "next") / "experience.csv"
    assert rolled.read_text().startswith(f"{header}201")


@pytest.mark.parametrize(
    "header",
    [
        "State,Effective Date,Class,\n,,6824F,8810\n",
        "State,Effective Date,Class,Class\nState,Effective Date,6824F,8810\n",
        "State,Effective Date,Rate by class,\n,,Boats,Clerical\n,,6824F,8810\n",
        "State,Effective,Class,\n,Date,6824F,8810\n",
        ",,Class,\nState,Effective Date,6824F,8810\n",
    ],
)
def test_class_codes_may_stand_under_one_label(header):
    row = "Ohio,2022-03-01,11,6.31\n"
    assert read(header + row, "f_class.state_rates") == (
        f"state,effective_date,6824F,8810\n{row}",
        "",
    )
