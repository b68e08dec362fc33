"""The method worked a second time, in fractions and floats, with none of the package's code."""

import math
from collections import Counter
from fractions import Fraction as F
from statistics import linear_regression

CATEGORIES = ("serious", "non_serious", "medical_only")
CATEGORY = dict.fromkeys(("death", "permanent_total", "major"), "serious")
CATEGORY |= {"minor": "non_serious", "temporary": "non_serious", "medical_only": "medical_only"}


def r(value, decimals):
    return F(math.floor(F(value) * 10**decimals + F(1, 2)), 10**decimals)


def annual_factor(by_year, points, without=()):
    years = [year for year in sorted(by_year) if year not in without][-points:]
    return math.exp(linear_regression(years, [math.log(by_year[year]) for year in years]).slope)


def trended_ratios(rows, part, severity_factor, frequency_points, trend_to, years):
    """`severity_factor` is given severity by year; `trend_to` is a date as a number of years."""
    ratio = {int(row["policy_year"]): F(row[f"{part}_loss_ratio"]) for row in rows}
    claims = {int(row["policy_year"]): F(row["claim_frequency"]) for row in rows}
    frequency = {year: claims[year] / claims[min(claims)] for year in claims}
    factors = (
        severity_factor({year: r(ratio[year] / frequency[year], 4) for year in ratio}),
        annual_factor(frequency, frequency_points),
    )
    combined = {y: r(math.prod(r(b ** (trend_to - y - 1), 4) for b in factors), 4) for y in years}
    return [r(ratio[year] * combined[year], 4) for year in years]


def limited_losses(claims, claim_limit, accident_limit):
    accidents, losses = Counter(), Counter()
    each = [min(F(claim["indemnity"]) + F(claim["medical"]), claim_limit) for claim in claims]
    for claim, loss in zip(claims, each, strict=True):
        accidents[claim["accident_id"]] += loss
    for claim, loss in zip(claims, each, strict=True):
        key = claim["class_code"], int(claim["policy_year"]), CATEGORY[claim["injury_type"]]
        losses[key] += loss * accident_limit / max(accidents[claim["accident_id"]], accident_limit)
    return losses


def pure_premiums(classes, payroll, losses, loss_factors, credibility, change):
    """Steps 1 to 12. Gives each class's proposed total and three-year exposure, and step 12."""
    present = {row["class_code"]: {c: F(row[c]) for c in CATEGORIES} for row in classes}
    years = sorted({int(row["policy_year"]) for row in payroll})
    paid = {(row["class_code"], int(row["policy_year"])): F(row["payroll"]) for row in payroll}
    factors = {int(row["policy_year"]): row for row in loss_factors}
    five = {code: sum(paid[code, year] for year in years) / 100 for code in present}
    three = {code: sum(paid[code, year] for year in years[-3:]) / 100 for code in present}
    totals = {code: [0, 0, 0] for code in present}
    for c in CATEGORIES:
        indicated = {
            code: five[code]
            and r(sum(r(losses[code, y, c] * F(factors[y][c]), 0) for y in years) / five[code], 3)
            for code in present
        }
        expected = r(sum(r(present[code][c] * five[code], 0) for code in present) * change, 0)
        actual = sum(r(indicated[code] * five[code], 0) for code in present)
        correction = r(expected / actual, 4) if actual else 1
        for code in present:
            reached = [
                F(row["credibility"]) for row in credibility if F(row[c]) <= five[code] * 100
            ]
            z = max(reached) if five[code] else 0
            on_level, tested = r(present[code][c] * change, 3), r(indicated[code] * correction, 3)
            for at, value in enumerate((on_level, tested, r(z * tested + (1 - z) * on_level, 3))):
                totals[code][at] += value
    proposed = {code: sorted(totals[code])[1] for code in present}
    needed = r(sum(r(sum(present[code].values()) * three[code], 0) for code in present) * change, 0)
    return proposed, three, r(needed / sum(r(proposed[c] * three[c], 0) for c in present), 4)
