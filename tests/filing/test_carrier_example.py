"""The insurer's example: with other tables, a bureau's built filing, and a year later."""

import io
import re
from datetime import date

import pytest
from carrier_by_hand import figures, write_expected

import reportgen
from filling import fill_in
from helpers import INPUTS, ROOT, edit, problems, read_rows, words, write, write_rows

pytestmark = pytest.mark.usefixtures("typeset_once")

CARRIER = INPUTS / "example-carrier"
BOOK = "policy_id,tier,class_code,payroll,modification\n"


def assert_ties_out(folder, **settings):
    with (folder / "expected.csv").open("w", encoding="utf-8") as file:
        write_expected(folder, file, **settings)
    ties = reportgen.check(folder).tie_out
    assert len(ties) > 60
    assert list(ties["figure"][~ties["agrees"]]) == []


def cut_down(folder):
    """To four classes and three policies, which is quicker."""
    classes = """class_code,description,basis,current_loss_cost,loss_cost
0005,Nurseries,payroll,3.05,2.91
0908,Household Staff,per capita,150,155
5420,Roofing,payroll,9.10,9.55
5950,Solar Panels,payroll,,4.00
"""
    book = "1,Standard,0005,90000,1\n2,Preferred,5420,400000,0.85\n3,Standard,0908,2,1\n"
    return write(folder, {"classes.csv": classes, "policies.csv": BOOK + book})


def test_its_expected_figures_are_those_of_the_separate_calculation():
    write_expected(CARRIER, text := io.StringIO())
    assert text.getvalue() == (CARRIER / "expected.csv").read_text("utf-8")


def test_its_pages_mark_classes_and_name_no_policy(built):
    text = words(built(CARRIER.name) / "filing.pdf")
    assert "Rates and Minimum Premiums, Tier: Preferred" in text and "0921 P 160.16 360" in text
    assert "P: Per person, and not per $100 of payroll." in text
    assert re.search(r"0921 P Household[^%]* 112\.00 164\.61 160\.16", text)
    assert re.search(r"5391 Rooftop[^%]* 4\.12 New 5\.89", text)
    assert re.search(r"8296 Photographic[^%]* 1\.28 Withdrawn", text)
    assert not re.search(r"MU1\d{5}|residual market", text, re.IGNORECASE)


def test_other_years_tiers_classes_and_terms_need_only_other_tables(example):
    folder = cut_down(example(CARRIER.name))
    for name, first in (("experience", 2), ("paid", 3), ("incurred", 3)):
        rows = read_rows(folder / f"{name}.csv")[first:]
        rows = [{k: cell for k, cell in row.items() if rows[0][k]} for row in rows]
        later = [row | {"accident_year": int(row["accident_year"]) + 1} for row in rows]
        write_rows(folder / f"{name}.csv", later)
    tiers = "tier,modification,current_multiplier,proposed_multiplier,reason\n"
    tiers += "Mutual Co.,1.2,1.5,1.6,One.\nA-,1,1.3,1.31,Two.\n3,0.8,1.1,1.05,Three.\n"
    book = "a,A-,0005,90000,1\na,A-,0908,3,1\nb,3,5420,400000,0.85\nc,Mutual Co.,5420,100,1.1\n"
    write(folder, {"tiers.csv": tiers, "policies.csv": BOOK + book})
    edit(folder / "filing.toml", "2027-01-01", "2028-04-01")
    edit(folder / "filing.toml", "term_months = 12", "term_months = 6")
    edit(folder / "filing.toml", "in_force = 12", "in_force = 15")
    edit(folder / "rules.csv", "180,200", "0,0")
    assert_ties_out(folder, effective=date(2028, 4, 1), months=15, term=6)


def test_the_guides_change_takes_loss_costs_from_a_built_filing(tmp_path, built):
    folder, bureau = cut_down(reportgen.init(tmp_path / "f", CARRIER.name)), built("example-2026")
    theirs = {row["id"]: row["printed"] for row in read_rows(bureau / "figures.csv")}
    rows = read_rows(folder / "classes.csv")
    for row in rows:
        row["loss_cost"] = theirs.get(f"class_rates.loss_cost[{row['class_code']}]", "")
    write_rows(folder / "classes.csv", rows)
    edit(folder / "policies.csv", "0908,2", "0005,2")
    expected = {id: text for id, text in figures(folder) if id.startswith("rates.")}
    write_rows(folder / "classes.csv", [dict(list(row.items())[:-1]) for row in rows])

    guide = (ROOT / "docs" / "insurer.md").read_text("utf-8")
    named = re.search(r"\[earlier_filings\]\n[^`]*", guide)[0]
    with (folder / "filing.toml").open("a", encoding="utf-8") as file:
        file.write(named.replace("../output/example-2026", bureau.as_posix()))
    found = reportgen.read_figures(folder)["printed"]
    assert {id: found[id] for id in expected} == expected
    assert "rates.proposed_rate[Standard,5950]" in expected
    assert "rates.proposed_rate[Standard,0908]" not in found


def test_it_rolls_and_is_filled_in(example, tmp_path):
    last = cut_down(example(CARRIER.name))
    rolled = reportgen.roll(last, tmp_path / "next")
    fill_in(last, rolled)
    assert read_rows(rolled / "classes.csv")[3]["current_loss_cost"] == "4.00"
    edit(rolled / "rules.csv", "Constant,200", "Constant,190")  # as it was approved
    assert_ties_out(rolled, effective=date(2028, 1, 1))


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("classes", "9.10,9.55", "9.10,", "classes.csv, row 4, column loss_cost: there is no prop"),
        ("policies", "0908", "5950", "classes.csv, row 5, column current_loss_cost: there is no"),
        ("classes", "5420", "5421", "column class_code: 5420 is not in classes.csv."),
        ("policies", "Preferred", "Gold", "column tier: the tier is not in tiers.csv, which has"),
    ],
)
def test_a_rate_that_the_book_lacks_is_traced_to_the_table_to_mend(example, file, old, new, said):
    folder = cut_down(example(CARRIER.name))
    edit(folder / f"{file}.csv", old, new)
    (problem,) = problems(folder).splitlines()
    assert said in problem
