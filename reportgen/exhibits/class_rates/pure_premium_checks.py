"""Losses far from those expected, and pure premiums that come out at zero."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from reportgen.exhibits.class_rates.inputs import CATEGORIES, ClassRates
from reportgen.exhibits.class_rates.pure_premiums import Steps
from reportgen.exhibits.exhibit import Exhibit
from reportgen.origins import Origin
from reportgen.problems import listing

_FAR_FROM_EXPECTED = 4
# A class that has this much credibility, or should have this many claims, is not free of losses.
_CREDIBLE, _CLAIMS_EXPECTED = Decimal("0.5"), 7


def check_totals(exhibit: Exhibit[ClassRates], groups: Mapping[str, Steps]) -> None:
    far, empty = [], []
    for group, steps in groups.items():
        of = f" of {group}" if group else ""
        actual, needed = steps.actual["total"], steps.needed["total"]
        if max(actual.value, needed.value) > _FAR_FROM_EXPECTED * min(actual.value, needed.value):
            far.append(f"the losses{of} are {actual.text}, where {needed.text} are expected")
        if missing := [c for c in CATEGORIES if not steps.actual[c].value]:
            empty.append(f"no class{of} has {listing(missing, 'or')} losses")
    if far:
        cause = f"{'; '.join(far)}. Check the units of payroll, losses and limits."
        exhibit.problems.warn(_losses_place(exhibit), cause, "losses_out_of_scale")
    if empty:
        cause = f"{'; '.join(empty)}, so that test correction factor is 1."
        exhibit.problems.warn(_losses_place(exhibit), cause, "no_losses_of_a_kind")


def check_classes(exhibit: Exhibit[ClassRates], groups: Mapping[str, Steps]) -> None:
    lossless: dict[str, str] = {}
    zeros: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for steps in groups.values():
        for code in _credible_without_losses(steps):
            lossless[code] = f"{code} ({steps.expected[code, 'total'].text} expected)"
        for code in steps.experience.payroll:
            for category in CATEGORIES:
                if cause := _cause_of_zero(exhibit, steps, code, category):
                    own = cause == "credibility" and code in lossless
                    zeros["lossless" if own else cause][code].append(category)

    def named(cause: str) -> str:
        return listing(f"{code} ({', '.join(found)})" for code, found in zeros[cause].items())

    def cell(cause: str) -> Origin:
        code, categories = next(iter(zeros[cause].items()))
        return exhibit.tables["classes"].rows[code].place(categories[0])

    warn = exhibit.problems.warn
    if lossless:
        result = f" The pure premium of {named('lossless')} is 0." if zeros["lossless"] else ""
        warn(
            _losses_place(exhibit),
            f"there are no losses for {listing(lossless.values())}, whose payroll earns "
            f"credibility.{result} Are rows missing, or under another class?",
            "class_without_losses",
        )
    if zeros["present"]:
        cause = f"the present pure premium of {named('present')} is 0. Is it missing?"
        warn(cell("present"), cause, "no_present_pure_premium")
    if zeros["credibility"]:
        warn(
            _losses_place(exhibit),
            f"the proposed pure premium of {named('credibility')} is 0, from full credibility "
            "and no such losses. Check the losses and the credibility table.",
            "no_proposed_pure_premium",
        )
    if zeros["rounding"]:
        warn(
            cell("rounding"),
            f"the pure premium of {named('rounding')} rounds to 0.000 on the class sheet. "
            "Check the present pure premiums and the losses.",
            "pure_premium_rounds_to_zero",
        )
    if zeros["next year"]:
        warn(
            cell("next year"),
            f"next year's present pure premium of {named('next year')} rounds to 0.000, "
            "as its share of the proposed rate is so small. `roll` will leave it blank.",
            "next_pure_premium_rounds_to_zero",
        )


def blank_zeros_next_year(exhibit: Exhibit[ClassRates]) -> None:
    """A present pure premium of 0 would hold a class down for years, so `roll` asks for it."""
    for category in CATEGORIES:
        carried = exhibit.carried_columns["classes", category]
        if zeros := [code for code, share in carried.items() if not share.evaluate()]:
            exhibit.lapsing["classes", category] = zeros


def _credible_without_losses(steps: Steps) -> list[str]:
    codes, counts = steps.experience.payroll, steps.experience.counts
    claims = sum(counts[code, "total", "total"].value for code in codes)
    expected = sum(steps.expected[code, "total"].value for code in codes)

    def credible(code: str) -> bool:
        credibility = max(steps.credibility[code, c].value for c in CATEGORIES)
        many = claims * steps.expected[code, "total"].value > _CLAIMS_EXPECTED * expected
        return credibility >= _CREDIBLE or (credibility > 0 and many)

    return [code for code in codes if not steps.losses[code, "total"].value and credible(code)]


def _cause_of_zero(exhibit: Exhibit[ClassRates], steps: Steps, code: str, category: str) -> str:
    """An indicated pure premium of 0 is ordinary. Any other has one of these causes."""
    key = code, category
    if not steps.present[key].value:
        return "present"
    if steps.credibility[key].value == 1 and not steps.losses[key].value:
        return "credibility"
    if not all(line[key].value for line in (steps.on_level, steps.formula, steps.pure_premium)):
        return "rounding"
    carried = exhibit.carried_columns
    # A rate of zero has its own message.
    if carried["classes", "current_rate"][code].evaluate():
        return "" if carried["classes", category][code].evaluate() else "next year"
    return ""


def _losses_place(exhibit: Exhibit[ClassRates]) -> Origin:
    return (exhibit.tables.get("claims") or exhibit.tables["losses"]).place
