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


def split(whole, formula):
    base = sum(formula.values())
    shares = {c: base and r(whole * formula[c] / base, 3) for c in CATEGORIES[1:]}
    shares["non_serious"] += min(whole - sum(shares.values()), 0)
    return {"serious": whole - sum(shares.values()), **shares}


def pure_premiums(table, losses, change, on_level=None, experience_years=5, balance_years=3):
    """Steps 1 to 12, by the id of each figure."""
    present = {row["class_code"]: {c: F(row[c]) for c in CATEGORIES} for row in table["classes"]}
    paid = {(p["class_code"], int(p["policy_year"])): F(p["payroll"]) for p in table["payroll"]}
    latest = max(year for _, year in paid)
    years = range(latest - experience_years + 1, latest + 1)
    factors = {int(row["policy_year"]): row for row in table["loss_factors"]}
    whole = {code: sum(paid[code, year] for year in years) / 100 for code in present}
    recent = {k: sum(paid[k, latest - ago] for ago in range(balance_years)) / 100 for k in present}
    found = Counter({f"exposure[{code}]": recent[code] for code in present})

    def note(name, *key, value):
        """Under its category, and added into the total."""
        for last in (key[-1], "total"):
            found[f"{name}[{','.join((*key[:-1], last))}]"] += value
        return value

    for c in CATEGORIES:
        indicated, expected = {}, 0
        for code in present:
            adjusted = sum(r(losses[code, y, c] * F(factors[y][c]), 0) for y in years)
            note("adjusted_losses", code, c, value=adjusted)
            indicated[code] = whole[code] and r(adjusted / whole[code], 3)
            note("pre_test_pure_premium", code, c, value=indicated[code])
            expected += note("expected_losses", code, c, value=r(present[code][c] * whole[code], 0))
        note("total_expected_losses", c, value=expected)
        needed = note("on_level_losses", c, value=r(expected * change, 0))
        actual = note("actual_losses", c, value=sum(r(indicated[k] * whole[k], 0) for k in present))
        correction = found[f"test_correction[{c}]"] = r(needed / actual, 4) if actual else 1
        for code in present:
            reached = [
                F(z["credibility"]) for z in table["credibility"] if F(z[c]) <= whole[code] * 100
            ]
            z = found[f"credibility[{code},{c}]"] = max(reached, default=0) if whole[code] else 0
            level = r(present[code][c] * (on_level[c] if on_level else change), 3)
            tested = r(indicated[code] * correction, 3)
            note("on_level_pure_premium", code, c, value=level)
            note("post_test_pure_premium", code, c, value=tested)
            note("formula_pure_premium", code, c, value=r(z * tested + (1 - z) * level, 3))
    for code in present:
        steps = ("on_level", "post_test", "formula")
        proposed = sorted(found[f"{step}_pure_premium[{code},total]"] for step in steps)[1]
        formula = {c: found[f"formula_pure_premium[{code},{c}]"] for c in CATEGORIES}
        for c, share in split(proposed, formula).items():
            note("proposed_pure_premium", code, c, value=share)
        found["proposed_losses"] += r(proposed * recent[code], 0)
    needed = r(sum(r(sum(present[k].values()) * recent[k], 0) for k in present) * change, 0)
    found["recent_on_level_losses"] = needed
    found["pure_premium_correction"] = r(needed / found["proposed_losses"], 4)
    return dict(found)


def manual_rates(classes, multiplier, after, target, swing, ratio, decimals, weight=0):
    """Steps 14 to 19, by id. A class has `exposure`, `pure`, `rate`, `cost` and `elsewhere`."""
    low, high = r(target - swing, 2), r(target + swing, 2)
    found = {"multiplier": multiplier, "lower_limit": low, "upper_limit": high}
    found |= {"lower_limit_percent": low - 1, "upper_limit_percent": high - 1}
    found |= {"target_percent": target - 1}
    premium = Counter()
    for code, own in classes.items():
        rate = found[f"class_book_rate[{code}]"] = r(own["pure"] * multiplier, decimals)
        if weight and own["elsewhere"]:
            mean = r(sum(own["elsewhere"]) / len(own["elsewhere"]), decimals)
            rate = r(rate + weight * (mean - rate), decimals)
            found[f"blended_rate[{code}]"] = rate
        rate = r(rate * after, decimals)
        if own["rate"]:
            least = found[f"minimum_rate[{code}]"] = r(own["rate"] * low, decimals)
            most = found[f"maximum_rate[{code}]"] = r(own["rate"] * high, decimals)
            rate = sorted((least, rate, most))[1]
        cost = r(rate * ratio, decimals)
        found |= {f"manual_rate[{code}]": rate, f"loss_cost[{code}]": cost}
        if own["rate"]:
            found[f"rate_change_percent[{code}]"] = rate / own["rate"] - 1
            found[f"loss_cost_change_percent[{code}]"] = cost / own["cost"] - 1
            amounts = {"rate": own["rate"], "cost": own["cost"], "new rate": rate, "new cost": cost}
            premium.update({name: own["exposure"] * amount for name, amount in amounts.items()})
    return found | {
        "total_exposure": sum(own["exposure"] for own in classes.values()),
        "change_achieved": premium["new rate"] / premium["rate"],
        "total_rate_change_percent": premium["new rate"] / premium["rate"] - 1,
        "total_loss_cost_change_percent": premium["new cost"] / premium["cost"] - 1,
    }
