"""Every calculated figure of three exhibits, against the method worked again in fractions.

The inputs are made up, and have so many digits that a rounding added or left out shows.
"""

import math
import random
from decimal import Decimal
from fractions import Fraction as F
from statistics import linear_regression, mean

import pytest
from separately import r

import reportgen
from helpers import HEAD, write

SEEDS = range(2)


class MadeUp(random.Random):
    def number(self, low, high, decimals=6):
        return r(self.uniform(low, high), decimals)

    def table(self, keys, **ranges):
        return {key: {name: self.number(*span) for name, span in ranges.items()} for key in keys}


def typed(value):
    return str(Decimal(value.numerator) / value.denominator if isinstance(value, F) else value)


def as_csv(key, rows):
    lines = [f"{key},{','.join(next(iter(rows.values())))}"]
    lines += [",".join(map(typed, (name, *row.values()))) for name, row in rows.items()]
    return "\n".join(lines)


def as_toml(settings):
    return "".join(f"{name} = {typed(value)}\n" for name, value in settings.items())


class Expected(dict):
    def put(self, name, value, *key):
        self[f"{name}[{','.join(map(str, key))}]" if key else name] = value
        return value

    def compare(self, folder, exhibit, settings, tables, head=HEAD):
        """No calculated figure may be left out. A float has come through a logarithm."""
        listing = f'[[exhibits]]\nid = "{exhibit}"\nnumber = "1"\n[{exhibit}]\n'
        files = {f"{name}.csv": as_csv(*table) for name, table in tables.items()}
        write(folder, {"filing.toml": head + listing + settings, **files})
        figures = reportgen.read_figures(folder)
        calculated = figures["value"][figures["kind"] == "formula"]
        found = {id.partition(".")[2]: value for id, value in calculated.items()}
        assert found.keys() == self.keys()
        for id, value in self.items():
            assert abs(F(found[id]) - F(value)) < (1e-11 if isinstance(value, float) else 1e-20), id


@pytest.mark.parametrize("seed", SEEDS)
def test_experience_rating(tmp_path, seed):
    made, expected = MadeUp(seed), Expected()
    put, groups, years = expected.put, ("Mills", "Shops"), (2022, 2023, 2024)
    keys = [f"{group},{year}" for group in groups for year in years]
    premium = made.table(keys, manual_premium=(8e6, 9e6, 2), collected_premium=(7e6, 9e6, 2))
    names = "law_multiplier adjustment_factor development_factor trend_factor approved_level_factor"
    factors = made.table(keys, **dict.fromkeys(names.split(), (1.1, 1.7)))
    permissible = made.number(0.2, 0.3)

    ratio = {}
    for group in (*groups, "All Industries"):
        for year in (*years, "total"):
            rows = [
                premium[f"{g},{y}"]
                for g in groups
                for y in years
                if group in (g, "All Industries") and year in (y, "total")
            ]
            sums = {name: sum(row[name] for row in rows) for name in rows[0]}
            for name, value in sums.items() if len(rows) > 1 else ():
                put(name, value, group, year)
            ratio[group] = r(sums["manual_premium"] / sums["collected_premium"], 4)
            put("collectible_premium_ratio", ratio[group], group, year)
    for key, row in factors.items():
        *others, approved = row.values()
        allowance = put("expense_allowance", r(ratio[key.split(",")[0]] / permissible, 4), key)
        product = put("product", r(math.prod(others) * allowance, 4), key)
        factor = put("expected_loss_rate_factor", r(1 / product, 4), key)
        put("combined_effect", r(factor * approved, 4), key)
    put("manual_loss_ratio", r(permissible / ratio["All Industries"], 4))

    tables = {
        "collectible_premium": ("industry_group,manual_year", premium),
        "loss_rate_factors": ("industry_group,policy_year", factors),
    }
    settings = as_toml({"permissible_loss_ratio": permissible})
    expected.compare(tmp_path, "experience_rating", settings, tables)


def expect_provisions(put, premium, expenses, given, shares):
    ratios = {name: [] for name in shares}
    for year, row in premium.items():
        reported, multiplier, deductible, deductible_multiplier, removal = row.values()
        net = put("net_premium_at_level", r(reported * multiplier, 0), year)
        more = put("deductible_at_level", r(deductible * deductible_multiplier, 0), year)
        gross = put("gross_premium_at_level", net + more, year)
        constants = put("expense_constant_dollars", r(gross * (1 - removal), 0), year)
        net = put("net_premium_base", net - constants, year)
        gross = put("gross_premium_base", gross - constants, year)
        for name, paid in expenses[year].items():
            ratio = r(paid / (net if name == "commission" else gross), 4)
            ratios[name].append(put(f"{name}_ratio", ratio, year))
    income = put("constant_income", r(given["policies"] * given["expense_constant"], 0))
    income = put("adjusted_constant_income", r(income * given["interstate_factor"], 0))
    net, gross = (
        put(
            f"{basis}_premium_at_current_level",
            r(given[f"{basis}_premium"] * given[f"{basis}_current_level_factor"], 0),
        )
        for basis in ("net", "gross")
    )
    put("constant_share", 1, "total")
    put("constant_per_policy", given["expense_constant"], "total")
    put("total_constant_dollars", sum(r(share * income, 0) for share in shares.values()))
    average, offset = {}, {}
    for name, share in shares.items():
        put("constant_per_policy", share * given["expense_constant"], name)
        dollars = put("constant_dollars", r(share * income, 0), name)
        offset[name] = r(dollars / (net if name == "commission" else gross), 4)
        average[name] = r(mean(ratios[name]), 4)
    for column in (average, offset):
        column["total_production"] = column["commission"] + column["other_acquisition"]
    for name in average:
        mean_ratio = put("average_ratio", average[name], name)
        put("provision", mean_ratio - put("constant_ratio", offset[name], name), name)


def expect_loss_adjustment(put, table):
    net, gross, allocated = [], [], []
    for year, row in table.items():
        alae, ulae, more_alae, more_ulae, losses, deductibles = row.values()
        lae = put("net_lae", alae + ulae, year)
        all_lae = put("gross_lae", lae + more_alae + more_ulae, year)
        all_losses = put("gross_losses", losses + deductibles, year)
        put("net_alae_ratio", r(alae / losses, 4), year)
        net.append(put("net_lae_ratio", r(lae / losses, 4), year))
        gross.append(put("gross_lae_ratio", r(all_lae / all_losses, 4), year))
        allocated.append(put("gross_alae_ratio", r((alae + more_alae) / all_losses, 4), year))
    put("average_net_lae_ratio", r(mean(net), 4))
    whole = put("lae_provision", r(mean(gross), 4))
    put("ulae_provision", whole - put("alae_provision", r(mean(allocated), 4)))


def expect_discount(put, bands):
    """From what one risk of each band's average size pays in each block."""
    put("risks", sum(band["risks"] for band in bands.values()), "total")
    whole = put("risk_premium", sum(band["premium"] for band in bands.values()), "total")
    discount = 0
    for start, end in zip(bands, [*list(bands)[1:], math.inf], strict=True):
        if end < math.inf:
            put("block_width", end - start, start)
        held = 0
        for size, band in bands.items():
            if size >= start:
                each = min(band["premium"] / band["risks"], end) - start
                held += put("block_premium", each * band["risks"], size, start)
        share = put("block_share", r(put("block_premium", held, "total", start) / whole, 4), start)
        discount += put("weighted_discount", r(share * bands[start]["discount"], 4), start)
    put("intrastate_discount", discount)


@pytest.mark.parametrize("seed", SEEDS)
def test_expense_study(tmp_path, seed):
    made, expected = MadeUp(seed), Expected()
    put, years, dollars = expected.put, range(2018, 2025), (4e5, 7e5, 2)
    premium = made.table(
        years[-3:],
        net_premium=(8e6, 9e6, 2),
        rate_level_multiplier=(1.1, 1.3),
        deductible_adjustment=(2e6, 3e6, 2),
        deductible_multiplier=(1.1, 1.3),
        expense_constant_removal=(0.99, 0.999),
    )
    shares = {"commission": made.number(0.2, 0.3), "other_acquisition": made.number(0.2, 0.3)}
    shares["general"] = 1 - sum(shares.values())
    expenses = made.table(premium, **dict.fromkeys(shares, dollars))
    given = {
        "policies": made.randrange(701, 999, 2),
        "expense_constant": made.number(200, 300, 3),
        "interstate_factor": made.number(0.6, 0.8),
        "net_premium": made.number(9e6, 1e7, 2),
        "net_current_level_factor": made.number(0.9, 1),
        "gross_premium": made.number(1.2e7, 1.3e7, 2),
        "gross_current_level_factor": made.number(0.9, 1),
    }
    expect_provisions(put, premium, expenses, given, shares)

    adjustment = made.table(
        years,
        alae=dollars,
        ulae=dollars,
        alae_deductible_adjustment=(1e5, 2e5, 2),
        ulae_deductible_adjustment=(-2e4, -1e4, 2),
        net_losses=(5e6, 6e6, 2),
        loss_deductible_adjustment=(1e6, 2e6, 2),
    )
    expect_loss_adjustment(put, adjustment)

    bands = made.table((0, 7_500, 130_000), risks=(11, 99, 0), discount=(0.05, 0.2))
    for start, band in bands.items():
        band["premium"] = band["risks"] * start + made.number(2e4, 8e4, 2)
    expect_discount(put, bands)

    lost = made.table(years, written_premium=(8e6, 9e6, 2), uncollectible_premium=(1e4, 3e5, 2))
    ratios = [
        put("uncollectible_ratio", r(row["uncollectible_premium"] / row["written_premium"], 4), y)
        for y, row in lost.items()
    ]
    for key, span in {"all_years": ratios, "3_years": ratios[4:], "6_years": ratios[1:]}.items():
        put("average_uncollectible", r(mean(span), 4), key)

    given |= {"manual_year": 2023, "interstate_discount": 0.08, "uncollectible_selected": 0.01}
    given |= {"uncollectible_as_of": "2026-03-31", "uncollectible_averages": [3, 6]}
    tables = {
        "premium": ("calendar_year", premium),
        "expenses": ("calendar_year", expenses),
        "loss_adjustment": ("calendar_year", adjustment),
        "size_of_risk": ("premium_from", bands),
        "uncollectible": ("policy_year", lost),
    }
    settings = f"{as_toml(given)}[expense_study.constant_shares]\n{as_toml(shares)}"
    expected.compare(tmp_path, "expense_study", settings, tables)


TRENDS = """
weights = [0.13, 0.31, 0.56]
benefit_change_date = 2027-07-01
excess_loss_limit = 1_000_000
frequency_trend = { fits = [3], selected = { points = 5 } }
indemnity_trend = { exclude = [2022], selected = { points = 4, series = "excluding" } }
cpi = { periods = [[2022, 2024]] }
medical_trend.selected = [
  { points = 3, weight = 0.23 },
  { points = 3, series = "cpi", weight = 0.36 },
  { trend = 0.03117, weight = 0.41 },
]
"""
WEIGHTS = {2022: F("0.13"), 2023: F("0.31"), 2024: F("0.56")}
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
PARTS = ("indemnity", "medical")


def expect_trends(put, experience, cpi):
    """Gives each part's trended loss ratios."""

    def fit(values, years, origin, key, selected=""):
        line = linear_regression(
            [y - origin + 1 for y in years], [math.log(values[y]) for y in years]
        )
        a, b = math.exp(line.intercept), math.exp(line.slope)
        for name, value in {"fit_constant": a, "fit_factor": b, "fit_trend": b - 1}.items():
            put(name, value, key)
            if selected:
                put(f"selected_{name}", value, selected)
        return b

    index, level = {}, 1
    for year, row in cpi.items():
        months = [*list(row.values())[:11], cpi.get(year - 1, row)["dec"]]
        change = put("cpi_rolling_change", mean(m for m in months if m != "not published"), year)
        level = index[year] = put("cpi_index", level * (1 + change / 100), year)
    fit(index, (2022, 2023, 2024), 2021, "2022_to_2024,cpi")
    prices = fit(index, (2023, 2024, 2025), 2021, "3_points,cpi", "choice_2,medical")

    first = experience[2018]["claim_frequency"]
    claims = {
        year: put("normalized_frequency", row["claim_frequency"] / first, year)
        for year, row in experience.items()
    }
    indemnity, medical = (
        {
            year: put("severity", r(row[f"{part}_loss_ratio"] / claims[year], 4), year, part)
            for year, row in experience.items()
        }
        for part in PARTS
    )
    fit(claims, range(2022, 2025), 2020, "3_points,all_years,frequency")
    fit(indemnity, range(2021, 2025), 2018, "4_points,all_years,indemnity")
    own = fit(medical, range(2022, 2025), 2018, "3_points,all_years,medical", "choice_1,medical")
    five, four = range(2020, 2025), (2020, 2021, 2023, 2024)
    annual = {
        "frequency": fit(claims, five, 2020, "5_points,all_years,frequency", "choice_1,frequency"),
        "indemnity": fit(
            indemnity, four, 2018, "4_points,excluding,indemnity", "choice_1,indemnity"
        ),
        "medical": 0.23 * own + 0.36 * prices + 0.41 * 1.03117,
    }
    for subject, factor in annual.items():
        put("selected_trend", put("selected_trend_factor", factor, subject) - 1, subject)

    put("trend_date", 46_830)  # 3/18/2028: 6 + 18/2 months after 12/18/2026
    trended = {part: {} for part in PARTS}
    for year in WEIGHTS:
        period = put("trend_period", 2028 + (2 + F(17, 31)) / 12 - (year + 1 + F(4, 12)), year)
        frequency = put("frequency_trend_factor", r(annual["frequency"] ** period, 4), year)
        for part in PARTS:
            severity = put("severity_trend_factor", r(annual[part] ** period, 4), year, part)
            both = put("combined_trend_factor", r(severity * frequency, 4), year, part)
            ratio = r(experience[year][f"{part}_loss_ratio"] * both, 4)
            trended[part][year] = put("trended_loss_ratio", ratio, year, part)
    for part in PARTS:
        put("trended_loss_ratio", mean(trended[part].values()), "average", part)
    return trended


def expect_rate_level(put, actual, trended, given, groups):
    for name, ratios in {"loss_ratio": actual, "trended_loss_ratio": trended}.items():
        for year in WEIGHTS:
            put(name, sum(ratios[part][year] for part in PARTS), year, "total")
        indemnity, medical = (
            put(f"average_{name}", r(sum(w * ratios[part][y] for y, w in WEIGHTS.items()), 4), part)
            for part in PARTS
        )
        limited = put(f"average_{name}", indemnity + medical, "total")
    whole = put("total_loss_ratio", r(limited / (1 - given["excess_loss_factor"]), 4), "total")
    excess = put("excess_provision", whole - limited)
    indemnity += r(excess * given["indemnity_share_of_excess"], 4)
    for part, ratio in {"indemnity": indemnity, "medical": whole - indemnity}.items():
        put("share_of_total", put("total_loss_ratio", ratio, part) / whole, part)
    before = put("change_before_benefits", r(whole / given["permissible_loss_and_lae_ratio"], 4))
    rates = put("rate_change", r(before * given["benefit_change"], 4))
    multipliers = given["current_loss_cost_multiplier"] / given["proposed_loss_cost_multiplier"]
    costs = put("loss_cost_change", r(rates * multipliers, 4))
    put("rate_change_percent", rates - 1)
    put("loss_cost_change_percent", costs - 1)
    offsets = given["proposed_surcharge_offset"] / given["current_surcharge_offset"]
    weighted = 0
    for group, row in groups.items():
        current, proposed, weight = row.values()
        change = put("collectible_premium_change", r(proposed / current, 4), group)
        put("manual_rate_change", r(rates * change, 4), group)
        manual = put("manual_loss_cost_change", r(costs * change, 4), group)
        weighted += weight * put("adjusted_loss_cost_change", r(manual * offsets, 4), group)
    weights = sum(row["premium_weight"] for row in groups.values())
    put("adjusted_loss_cost_change", r(weighted / weights, 4), "total")


@pytest.mark.parametrize("seed", SEEDS)
def test_indication(tmp_path, seed):
    made, expected = MadeUp(seed), Expected()
    experience = made.table(
        range(2018, 2025),
        indemnity_loss_ratio=(0.3, 0.45),
        medical_loss_ratio=(0.3, 0.45),
        claim_frequency=(11, 14),
    )
    cpi = made.table(range(2021, 2026), **dict.fromkeys(MONTHS, (1, 4, 3)))
    cpi[2023]["dec"] = cpi[2025]["oct"] = "not published"
    groups = made.table(
        ("Mills", "Shops", "Yards"),
        current_collectible_premium_ratio=(0.9, 1.1),
        proposed_collectible_premium_ratio=(0.9, 1.1),
        premium_weight=(1e6, 9e6, 0),
    )
    given = {
        "excess_loss_factor": made.number(0.05, 0.1),
        "indemnity_share_of_excess": made.number(0.2, 0.4),
        "permissible_loss_and_lae_ratio": made.number(0.6, 0.8),
        "benefit_change": made.number(1.01, 1.1),
        "current_loss_cost_multiplier": made.number(1.2, 1.3),
        "proposed_loss_cost_multiplier": made.number(1.3, 1.5),
        "current_surcharge_offset": made.number(0.9, 0.95),
        "proposed_surcharge_offset": made.number(0.95, 1),
    }
    trended = expect_trends(expected.put, experience, cpi)
    actual = {part: {y: experience[y][f"{part}_loss_ratio"] for y in WEIGHTS} for part in PARTS}
    expect_rate_level(expected.put, actual, trended, given, groups)

    head = HEAD.replace("12-01", "12-18") + "policy_year_start_month = 5\nmonths_in_force = 18\n"
    tables = {
        "experience": ("policy_year", experience),
        "cpi": ("year", cpi),
        "industry_groups": ("industry_group", groups),
    }
    expected.compare(tmp_path, "indication", as_toml(given) + TRENDS, tables, head)
