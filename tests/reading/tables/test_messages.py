"""One line for each cause, advice that keeps the meaning, and titles that give a scale."""

from dataclasses import replace

import pytest

from helpers import INDICATION, INPUTS, edit, problems, read_rows, values, warnings, write_rows
from reportgen.exhibits.registry import TYPES
from reportgen.filing.lookup import near_ids
from reportgen.problems import InputError, Problems
from reportgen.reading.folder.files import read_folder
from reportgen.reading.grids import csv_grid
from reportgen.reading.tables import names
from reportgen.reading.tables.reader import read_table
from reportgen.scenarios.calculating import calculate_folder

EXPENSES = "calendar_year,commission,other_acquisition,general\n2020,1,2,3\n2021,4,5,6\n"
PAYROLL = "class_code,policy_year,payroll\n"
CLASSES = "class_code,exposure,pure_premium,current_rate,current_loss_cost\n8810,5,1,2,1\n"


def table(text, name="expense_study.expenses", found=None):
    kind, own = name.split(".")
    spec = next(spec for spec in TYPES[kind].tables if spec.name == own)
    grid = csv_grid(f"{own}.csv", text.encode(), {column.name for column in spec.columns})
    return read_table(grid, spec, found or Problems())


def messages(text, name="expense_study.expenses"):
    found = Problems()
    try:
        return [*table(text, name, found).faults, *found.falsehoods, *found.warnings]
    except InputError as error:
        return error.problems


def test_permanent_partial_is_said_once_to_be_major_or_minor(example):
    folder = example("example-f-class")
    claims = (folder / "claims.csv").read_text()
    (folder / "claims.csv").write_text(claims.replace(",minor,", ",permanent partial,"))
    (message,) = problems(folder).splitlines()
    assert "major or minor" in message and "permanent_total" not in message
    assert f"{claims.count(',minor,')} cells" in message


def test_cells_of_one_cause_share_a_line_and_other_causes_do_not():
    assert messages(EXPENSES + "2022,x,-1,y\n2023,z,-2,9\n2024,w,7,#REF!\n") == [
        'expenses.csv, row 4, column commission: "x" is not a number. This goes for 4 cells: '
        'rows 4 to 6, column commission; row 4, column general. They hold "x", "z", "w" and "y".',
        "expenses.csv, row 4, column other_acquisition: -1 must be 0 or more. This goes for "
        '2 cells: rows 4 and 5, column other_acquisition. They hold "-1" and "-2".',
        "expenses.csv, row 6, column general: the cell holds the spreadsheet error #REF!. "
        "Mend it at its source.",
    ]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("{0},2020,1\n{0},2020,1\n", "50 rows repeat an earlier one: rows 3, 5, 7"),
        ("{0},2020,1\n{0},2022,1\n", "and 38 more have no row for 2021. Add them."),
        ("{0},2020,1,000\n", "rows 2 to 51: each row has more cells"),
        ("{0},2020,\n", "rows 2 to 51, column payroll: the cells are blank"),
        ("{0},2020,1\n{0} total,,{0}\n", "This goes for 50 cells"),
    ],
)
def test_fifty_classes_with_one_fault(rows, said):
    text = PAYROLL + "".join(rows.format(code) for code in range(1000, 1050))
    (message,) = messages(text, "class_rates.payroll")
    assert said in message


def test_unknown_classes_share_a_line_and_no_other_class_is_offered():
    rows = "".join(f"{code},2020,1\n" for code in (8810, 8811, 8812, 8813))
    tables = {
        "payroll": table(PAYROLL + rows, "class_rates.payroll"),
        "classes": table(CLASSES, "f_class.classes"),
    }
    names.check_across(tables, found := Problems())
    assert found.errors == [
        "payroll.csv, row 3, column class_code: 8811 is not in classes.csv. Nor are 8812 and 8813. "
        "This goes for rows 3 to 5. classes.csv has 8810."
    ]


def test_unusual_values_share_a_warning(example):
    folder = example(INDICATION)
    rows = read_rows(folder / "experience.csv")
    percents = {"indemnity_loss_ratio": 55, "medical_loss_ratio": 41}
    write_rows(folder / "experience.csv", [row | percents for row in rows])
    (message,) = [line for line in warnings(folder).splitlines() if "unusual here" in line]
    assert f"rows 2 to {len(rows) + 1}, columns {' and '.join(percents)}" in message


def test_a_header_of_another_meaning_is_not_taken_for_a_missing_one():
    (message,) = messages(CLASSES.replace("current_", "proposed_"), "f_class.classes")
    assert "columns current_rate and current_loss_cost are missing" in message
    assert "meant" not in message


def test_a_misspelt_setting_is_one_error_and_an_unknown_one_lists_the_rest(small):
    edit(small / "filing.toml", "effective_date", "efective_date")
    assert problems(small).endswith("no such setting. Did you mean effective_date?")
    assert len(problems(small).splitlines()) == 1
    edit(small / "filing.toml", "efective_date", "expiration_date")
    assert "no such setting. It can be " in problems(small)


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("a.curent_rate[8810]", " Did you mean a.current_rate[8810]?"),
        ("current_rate[8742]", " Did you mean a.current_rate[8742]?"),
        ("a.current_rate[8811]", " There are a.current_rate[8810] and a.current_rate[8742]."),
        ("a.proposed_rate[8810]", " a has current_rate and alae."),
        ("a.ulae", " a has current_rate and alae."),
        ("b.alae", " An id begins with a."),
    ],
)
def test_figure_ids(typed, hint):
    assert near_ids(typed, ["a.current_rate[8810]", "a.current_rate[8742]", "a.alae"]) == hint


@pytest.mark.parametrize(
    "words",
    [
        *("Expenses ($ in thousands)", "(000s)", "(000)", "$000", "$'000", "000's omitted", "$M"),
        *("$MM", "($K)", "Millions", "Thousands of dollars", "USD millions", "$ million", "x1000"),
        *("in $1,000s", "Amounts in $1,000", "In hundreds", "2019 (000 omitted)", "$ bn", "K$"),
        "Limited to $1 million, in thousands",
    ],
)
def test_a_scale_is_quoted_in_a_refusal(words):
    for text in (f"{words}\n{EXPENSES}", f'{EXPENSES}\n"Note: {words}"\n'):
        (message,) = messages(text)
        assert f'{words}" says that'.replace(", ", ",") in message.replace(", ", ",")


@pytest.mark.parametrize(
    "text",
    [
        EXPENSES.replace("general", "General ($000)"),
        EXPENSES.replace("general", "general in thousands"),
        EXPENSES.replace("general", "general,(in thousands)"),
        EXPENSES.replace("general", "general,units").replace(",6", ",6,$000"),
        EXPENSES.replace("general\n", "general\n,$000,$000,$000\n"),
    ],
)
def test_a_scale_in_or_beside_the_header(text):
    assert "says that amounts are in thousands" in "".join(messages(text))


@pytest.mark.parametrize(
    "words",
    [
        *("Limited to $500,000", "Claims over $1 million", "Per $100 of payroll", "A $1M limit"),
        *("Whole dollars, not thousands", "Rounded to the nearest thousand", "Run at 12:00"),
        *("Class 0005", "Exhibit (M)", "Thousands of policies were audited", "Since the 2000s"),
        *("Per $1,000", "Frequency per million", "Deductibles of $1,000 and $100"),
        *("Expenses in MN", "Dates in MM/DD/YYYY", "Audits in 100 classes", "Form (100)"),
    ],
)
def test_other_words_give_no_scale(words):
    assert messages(f"{words}\n{EXPENSES}") == []


def test_a_scale_that_is_the_unit_or_is_not_of_these_amounts():
    assert messages(f"Payroll in hundreds ($00)\n{CLASSES}", "f_class.classes") == []
    assert "Give exposure in hundreds" in messages(f"$000\n{CLASSES}", "f_class.classes")[0]
    experience = (INPUTS / INDICATION / "experience.csv").read_text()
    assert messages(f"Expected losses in millions\n{experience}", "indication.experience") == []
    assert messages(EXPENSES.replace("general", "general,memo ($000)").replace(",3", ",3,7")) == []


def test_a_built_folder_with_a_scale_opens_with_its_old_figures(example):
    folder = example("de-2017-f-class")
    before = values(folder)
    edit(folder / "expenses.csv", "calendar_year", "Expenses ($ in thousands)\ncalendar_year")
    assert 'expenses.csv, row 1: "Expenses ($ in thousands)" says' in problems(folder)
    opened = calculate_folder(replace(read_folder(folder), built=True))
    assert {record.id: record.number for record in opened.records()} == before


def test_a_cell_that_no_page_uses_draws_no_warning(example):
    folder = example("example-f-class")
    first, *rest = read_rows(folder / "loss_factors.csv")
    odd = first | {"serious": 50}
    earlier = odd | {"policy_year": int(first["policy_year"]) - 1}
    write_rows(folder / "loss_factors.csv", [earlier, odd, *rest])
    (message,) = [line for line in warnings(folder).splitlines() if "50 stands among" in line]
    assert message.startswith("loss_factors.csv, row 3, column serious:")
    assert "row 2" not in message and "rows 2" not in message
