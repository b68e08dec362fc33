"""example-carrier's method in exact fractions. It shares no code with reportgen.

Run it to print the example's expected.csv.
"""

import csv
import sys
from collections import defaultdict
from datetime import date
from fractions import Fraction as F
from math import floor, isqrt, prod
from pathlib import Path


def r(value, places=0):
    sign = -1 if value < 0 else 1
    return sign * F(floor(abs(value) * 10**places + F(1, 2)), 10**places)


def number(text):
    bare = text.strip("$%").replace(",", "")
    return F(bare) / (100 if "%" in text else 1) if text else None


def show(value, places=0):
    return f"{float(r(value, places)):,.{places}f}"


def percent(value, places=1):
    return show(100 * value, places) + "%"


def power(base, exponent):
    """To three decimals, half up, with no root taken."""
    target, near = base**exponent.numerator, floor(1000 * float(base) ** float(exponent)) - 2
    while F(2 * near + 1, 2000) ** exponent.denominator <= target:
        near += 1
    return F(near, 1000)


def table(folder, name):
    with (folder / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def level(changes, year, term):
    """Changes fall on the first of a month. `term` is in years."""

    def reached(change):
        day = date.fromisoformat(change["effective_date"])
        at = day.year - year + F(day.month - 1, 12)
        if change["applies_to"] == "in force":
            return 1 - min(1, max(0, at))

        def earned(t):  # by time t, on the policies written since the change
            t = max(0, t - at)
            return t * t / (2 * term) if t < term else t - term / 2

        return earned(1) - earned(0)

    index = average = F(1)
    for change in changes:
        average += index * number(change["change"]) * reached(change)
        index *= 1 + number(change["change"])
    return r(index / average, 4)


def develop(rows, tail):
    """Each year's age, latest amount and factor to ultimate."""
    years = {int(row.pop("accident_year")): [F(v) for v in row.values() if v] for row in rows}
    links = []
    for at in range(max(map(len, years.values())) - 1):
        known = [amounts for amounts in years.values() if len(amounts) > at + 1][-5:]
        links.append(r(sum(a[at + 1] for a in known) / sum(a[at] for a in known), 3))
    return {
        y: (12 * len(a), a[-1], r(prod(links[len(a) - 1 :]) * tail, 3)) for y, a in years.items()
    }


def indication(folder, given, effective, months, term, permissible):
    triangles = [develop(table(folder, n), given[f"{n}_tail"]) for n in ("paid", "incurred")]
    weights = given["paid_weight"], 1 - given["paid_weight"]
    future = effective.year + F(effective.month - 1, 12) + (months + term) / F(24)
    premiums = losses = claims = 0
    for row in table(folder, "experience"):
        year, earned = int(row["accident_year"]), F(row["earned_premium"])
        expected = r(earned * number(row["expected_loss_ratio"]))
        ages, amounts, factors = zip(*(triangle[year] for triangle in triangles), strict=True)
        developed = [r(a * f) for a, f in zip(amounts, factors, strict=True)]
        blended = [r(a + expected - expected / f) for a, f in zip(amounts, factors, strict=True)]
        used = blended if ages[0] <= given["green_age"] else developed
        ultimate = r(sum(w * u for w, u in zip(weights, used, strict=True)))
        names = ["paid_development", "incurred_development", "paid_bf", "incurred_bf", "selected"]
        for name, value in zip(names, [*developed, *blended, ultimate], strict=True):
            yield f"ultimate.{name}[{year}]", show(value)
        period = future - year - F(1, 2)
        wages, costs = (power(1 + given[f"{n}_trend"], period) for n in ("payroll", "loss"))
        on_level = r(earned * level(table(folder, "rate_changes"), year, F(term, 12)))
        benefits = level(table(folder, "benefit_changes"), year, 1)
        premium, loss = r(on_level * wages), r(ultimate * benefits * costs)
        yield f"trend.period[{year}]", show(period, 3)
        yield f"projected.on_level[{year}]", show(on_level)
        yield f"projected.payroll_trend[{year}]", show(wages, 3)
        yield f"projected.premium[{year}]", show(premium)
        yield f"projected.benefits[{year}]", show(benefits, 4)
        yield f"projected.loss_trend[{year}]", show(costs, 3)
        yield f"projected.losses[{year}]", show(loss)
        yield f"projected.ratio[{year}]", percent(loss / premium)
        premiums, losses, claims = premiums + premium, losses + loss, claims + int(row["claims"])
    ratio = r(r(losses / premiums, 3) * (1 + given["lae"]), 3)
    own = r(ratio / permissible - 1, 3)
    z = min(1, r(F(isqrt(floor(claims / given["full_credibility"] * 10**6)), 1000), 2))
    yield "indication.ratio", percent(ratio)
    yield "indication.own_change", percent(own)
    yield "indication.credibility", show(z, 2)
    yield "indication.change", percent(z * own + (1 - z) * given["bureau_change"])


def written(folder, side, manual, least, payroll, rows, constant):
    """Each policy's premium."""
    credits = {row["deductible"]: number(row[side]) for row in table(folder, "deductibles")}
    layers = [(F(row["premium_over"]), number(row[side])) for row in table(folder, "discount")]
    terrorism = F(table(folder, "charges")[0][side])
    for id, row in rows.items():
        premium = r(manual[id] * F(row["modification"]))
        premium = r(premium * (1 + (number(row.get("schedule", "")) or 0)))
        premium -= r(premium * credits[row["deductible"]]) if row.get("deductible") else 0
        discount, left = 0, premium
        for start, rate in reversed(layers):
            discount, left = discount + rate * max(0, left - start), min(left, start)
        charge = r(payroll[id] / 100 * terrorism)
        yield max(least[id], premium - r(discount) + constant) + charge


def rates_and_impact(folder):
    rules = {row["rule"]: row for row in table(folder, "rules")}
    classes = {row["class_code"]: row for row in table(folder, "classes")}
    premiums = []
    for side, cost in (("current", "current_loss_cost"), ("proposed", "loss_cost")):
        constant, times, most = (F(rule[side]) for rule in rules.values())
        rates, rows, (manual, least, payroll) = {}, {}, (defaultdict(F) for _ in range(3))
        for tier in table(folder, "tiers"):
            for code, row in ((code, row) for code, row in classes.items() if row[cost]):
                rate = r(F(row[cost]) * F(tier[f"{side}_multiplier"]), 2)
                by_head = row["basis"] == "per capita"
                minimum = r(min(most, rate * (1 if by_head else times) + constant))
                rates[tier["tier"], code] = rate / (1 if by_head else 100), minimum
                yield f"rates.{side}_rate[{tier['tier']},{code}]", show(rate, 2)
                yield f"rates.{side}_minimum_premium[{tier['tier']},{code}]", show(minimum)
        for row in table(folder, "policies"):
            id, (rate, minimum) = row["policy_id"], rates[row["tier"], row["class_code"]]
            manual[id] += r(F(row["payroll"]) * rate)
            least[id], rows[id] = max(least[id], minimum), row
            payroll[id] += F(row["payroll"]) * (classes[row["class_code"]]["basis"] == "payroll")
        premiums.append(list(written(folder, side, manual, least, payroll, rows, constant)))
    before, after = map(sum, premiums)
    changes = [new / old - 1 for old, new in zip(*premiums, strict=True)]
    yield "impact.written_premium", show(before)
    yield "impact.premium_change", show(after - before)
    yield "impact.rate_impact", percent(after / before - 1, 3)
    yield "impact.policyholders_affected", show(sum(change != 0 for change in changes))
    yield "impact.maximum_change", percent(max(changes), 3)
    yield "impact.minimum_change", percent(min(changes), 3)


def figures(folder, effective=date(2027, 1, 1), months=12, term=12):
    """Each figure's id, and how it should print."""
    given = {row["name"]: number(row["value"]) for row in table(folder, "assumptions")}
    provisions = table(folder, "expenses")
    variable = 1 - sum(number(row["variable"]) for row in provisions)
    overall = variable - sum(number(row["fixed"]) for row in provisions)
    yield from indication(folder, given, effective, months, term, overall)
    yield "expenses.constant", show((1 / overall - 1 / variable) * given["average_loss_cost"])
    for row in table(folder, "tiers"):
        yield f"tiers.without_constant[{row['tier']}]", show(F(row["modification"]) / overall, 3)
        yield f"tiers.with_constant[{row['tier']}]", show(F(row["modification"]) / variable, 3)
    yield from rates_and_impact(folder)


def write_expected(folder, file, **settings):
    """A row is the figures that share a line of the page, in their order there."""
    rows = defaultdict(list)
    for id, printed in figures(folder, **settings):
        page, _, name = id.partition(".")
        rows[page, name.partition("[")[2][:-1] or name].append((id, printed))
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["page", "row", "figure", "printed"])
    for key, found in rows.items():
        found.sort(key=lambda figure: "minimum_premium" in figure[0])
        writer.writerows([*key, *figure] for figure in found)


if __name__ == "__main__":
    write_expected(Path(__file__).parents[2] / "inputs" / "example-carrier", sys.stdout)
