"""Expected values are worked out here in fractions, or by hand."""

import math
import random
from decimal import Decimal
from fractions import Fraction
from statistics import linear_regression

import pytest

import reportgen
from helpers import LOADING, printed, problems, values, warnings
from triangles import LINKS, SMALL, USUAL, dated, filing, long, made_up, wide

AVERAGES = ["simple 5", "medial 5", "medial all", "volume 3", "volume all", "geometric 4"]
EVERY = f'averages = {AVERAGES}\nselected = "simple 3"\ntail = 1.013\n'


def rounded(number, decimals=3):
    return Fraction(math.floor(number * 10**decimals + Fraction(1, 2)), 10**decimals)


def separately(cells, left_out=()):
    years, ages = (sorted({at[part] for at in cells}) for part in (0, 1))
    figures, factor = {}, Fraction("1.013")
    figures[f"to_ultimate[{ages[-1]}]"] = factor
    for age in reversed(ages[:-1]):
        pairs = []
        for year in years:
            if cells.get((year, age), 0) > 0 and (year, age + 12) in cells:
                pair = cells[year, age + 12], cells[year, age]
                figures[f"link_ratio[{year},{age}]"] = Fraction(*pair)
                pairs += [pair] * ((year, age) not in left_out)
        for name in (*AVERAGES, "simple 3"):
            method, count = name.split()
            used = pairs if count == "all" else pairs[-int(count) :]
            links = sorted(Fraction(*pair) for pair in used)
            links = links[1:-1] if method == "medial" and len(links) > 2 else links
            figures[f"average[{name},{age}]"] = {
                "volume": Fraction(*map(sum, zip(*used, strict=True))),
                "geometric": Fraction(math.prod(links) ** (1 / len(links))),
            }.get(method, sum(links) / len(links))
        figures[f"selected[{age}]"] = rounded(figures[f"average[simple 3,{age}]"])
        factor *= figures[f"selected[{age}]"]
        figures[f"to_ultimate[{age}]"] = rounded(factor)
    for year, age in dict(sorted(cells)).items():
        ultimate = rounded(cells[year, age] * figures[f"to_ultimate[{age}]"], 0)
        figures |= {f"ultimate[{year}]": ultimate, f"age[{year}]": age}
    figures["ultimate[total]"] = sum(figures[f"ultimate[{year}]"] for year in years)
    return figures


def assert_agrees(folder, expected):
    found = {id.removeprefix("paid."): value for id, value in values(folder).items()}
    names = {id.partition("[")[0] for id in expected}
    assert {id for id in found if id.partition("[")[0] in names} == set(expected)
    assert [id for id, n in expected.items() if abs(Fraction(found[id]) - n) > 1e-13] == []


@pytest.mark.parametrize("seed", range(3))
def test_every_figure_agrees_with_a_separate_calculation(tmp_path, seed):
    cells = made_up(seed, 9) | {(2020, 12): 0, (2022, 12): -5}
    settings = EVERY + 'excluded = [{ year = 2021, age = 24, reason = "One claim." }]'
    cells[2020, 24] = cells[2020, 36] + 7  # an amount that falls
    assert_agrees(filing(tmp_path, wide(cells), settings), separately(cells, [(2021, 24)]))


def test_a_band_of_diagonals_that_stops_at_an_age(tmp_path):
    cells = {(y, a): n for (y, a), n in made_up(3, 10).items() if y + a // 12 > 2020 and a <= 96}
    assert_agrees(filing(tmp_path, wide(cells), EVERY), separately(cells))


@pytest.mark.parametrize("seed", range(3))
def test_form_row_order_and_scale_change_no_factor(tmp_path, seed):
    cells = made_up(seed, 4 + seed)
    usual = values(filing(tmp_path, wide(cells), EVERY))
    for form in (wide, long, dated):
        header, *rows = form(cells).splitlines()
        random.Random(seed).shuffle(rows)
        assert values(filing(tmp_path, "\n".join([header, *rows]), EVERY)) == usual
    steps = {(year, age): n - cells.get((year, age - 12), 0) for (year, age), n in cells.items()}
    assert (
        usual.items() <= values(filing(tmp_path, long(steps), EVERY + "incremental=true")).items()
    )
    scaled = values(filing(tmp_path, wide({at: 37 * n for at, n in cells.items()}), EVERY))
    moved = {id.partition("[")[0] for id in usual if usual[id] != scaled[id]}
    assert moved == {"paid.amount", "paid.latest", "paid.ultimate"}


def test_link_ratios_give_factors_by_year_and_no_ultimates(tmp_path):
    found = printed(filing(tmp_path, LINKS, USUAL + "decimals = 4\nselections = { 24-36 = 1.2 }"))
    # 1.7667 × 1.2 × 1.05 × 1.05
    assert (found["paid.age[2024]"], found["paid.factor[2024]"]) == ("12", "2.3373")
    assert (found["paid.to_ultimate[48]"], found["paid.factor[2022]"]) == ("1.0500", "1.1025")
    assert not any(id.startswith("paid.ultimate") for id in found)


@pytest.mark.parametrize(
    ("curve", "x"), [("exponential decay", float), ("inverse power", math.log)]
)
def test_a_fitted_tail(tmp_path, curve, x):
    tail = f'tail = {{ curve = "{curve}", ages = [12, 36], last_age = 240 }}'
    found = values(filing(tmp_path, SMALL, f'selected = "simple all"\n{tail}'))
    b, a = linear_regression([x(1), x(2), x(3)], [math.log(n) for n in (0.767, 0.125, 0.05)])
    tail = math.prod(1 + math.exp(a + b * x(years)) for years in range(4, 20))
    assert found["paid.tail"] == found["paid.to_ultimate[48]"] == Decimal(f"{tail:.3f}")
    assert float(found["paid.fitted_developed[48]"]) == pytest.approx(1 / tail)


def test_a_cell_and_the_tail_may_be_links(tmp_path):
    settings = 'selected = "geometric all"\ntail = "loading.permissible"\n' + LOADING
    folder = filing(tmp_path, "accident_year,12,24\n2023,loading.expenses,1\n2024,8,\n", settings)
    assert printed(folder)["paid.ultimate[2024]"] == "24"  # 8 × 1 / 0.25 × 0.75


def test_explain_reaches_the_cell(tmp_path):
    steps = reportgen.explain(filing(tmp_path, LINKS), "paid.factor[2024]").to_csv()
    assert "paid.csv, row 3, column 12-24" in steps


def curve(ages="[12, 36]", last=240):
    tail = f'tail = {{ curve = "inverse power", ages = {ages}, last_age = {last} }}'
    return f'selected = "simple 3"\n{tail}\n'


def excluding(year, age):
    return USUAL + f'excluded = [{{ year = {year}, age = {age}, reason = "Odd." }}]'


@pytest.mark.parametrize(
    ("table", "settings", "message"),
    [
        (SMALL, 'selected = "mean 3"', 'paid.selected: "mean 3" is not an average.'),
        (SMALL, "selections = { 12 = 2 }", "nothing is selected from 24 and 36 months."),
        (SMALL, USUAL + "selections = { 48 = 1 }", "selections.48: no link of paid.csv begins at"),
        (LINKS, 'selected = "volume 3"', "weights by amounts, but paid.csv has only link ratios."),
        (LINKS, USUAL + "incremental = true", "link ratios, which are never incremental."),
        (SMALL, excluding(2024, 12), "excluded[1]: paid.csv has no link ratio for 2024 from 12"),
        (SMALL, excluding(2021, 36), "paid.csv: from 36 months every link ratio is left out."),
        (SMALL.replace("2070", "0"), USUAL, "from 36 months there is no link ratio, as no amount"),
        (SMALL.replace("2000", "-9"), 'selected = "geometric 3"', "a link ratio is negative"),
        (SMALL.replace("2173", "2070"), curve(), "of 1 or less: 1.000 from 36 months."),
        (SMALL.replace("2173", "9999"), curve(), "do not fall with age"),
        (SMALL, curve("[12, 48]"), "paid.tail.ages: give two ages in order"),
        (SMALL, curve(last=48), "paid.tail.last_age: paid.csv ends at 48 months."),
        (SMALL, curve().replace(", last_age = 240", ""), "tail.last_age: this setting is missing"),
        (SMALL.replace("1000", ""), USUAL + "incremental = true", "early ages of 2021 are blank"),
    ],
)
def test_a_fault_has_one_message(tmp_path, table, settings, message):
    found = problems(filing(tmp_path, table, settings))
    assert message in found
    assert "\n" not in found


def test_amounts_may_fall_but_increments_are_questioned(tmp_path):
    falling = "accident_year,12,24,36\n2022,100,95,93\n2023,110,101,\n2024,90,,\n"
    assert warnings(filing(tmp_path, falling)) == ""
    steps = "accident_year,12,24,36\n2022,100,80,30\n2023,110,101,\n2024,90,,\n"
    assert "they look incremental" in warnings(filing(tmp_path, steps))
    assert warnings(filing(tmp_path, steps, USUAL + "incremental = true")) == ""
    assert "they look cumulative" in warnings(filing(tmp_path, SMALL, USUAL + "incremental=true"))


def test_no_tail_is_not_taken_in_silence(tmp_path):
    assert "nothing develops after 48" in warnings(filing(tmp_path, SMALL, 'selected = "simple 3"'))
