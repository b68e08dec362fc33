"""Whether the rates can be filed: in balance, above zero, and overridden within reason."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.manual_rates.balance import check_balance
from reportgen.exhibits.manual_rates.derivation import Derivation
from reportgen.figures.arithmetic import decimals_of, round_half_away
from reportgen.problems import listing

_SMALL_FACTOR = Decimal("0.5")


def check_rates(exhibit: Exhibit[Any], groups: Sequence[Derivation]) -> None:
    """Check the rates of all groups together, so that a cause which they share takes one line."""
    exhibit.checks += [partial(check_balance, group) for group in groups]
    for check in (_check_overrides, _check_lower_limits, _check_zeros):
        exhibit.checks.append(partial(check, exhibit, groups))


def rounding_cure(decimals: int) -> str:
    more = "Set rate_decimals = 3, or check" if decimals == 2 else "Check"
    return f"{more} the pure premium and the current rate."


def _check_overrides(exhibit: Exhibit[Any], groups: Sequence[Derivation]) -> None:
    outside = {}
    for group in groups:
        for code in filter(group.rules.overrides.__contains__, group.codes):
            rate = group.rules.overrides[code]
            if decimals_of(rate.value) > group.decimals:
                cause = f"a rate has {group.decimals} decimals at most."
                exhibit.problems.error(rate.source, cause)
            elif code in group.minimum:
                low, high = group.minimum[code], group.maximum[code]
                if not low.value <= rate.value <= high.value:
                    outside[code] = rate, f"{low.text} to {high.text}"
    if outside:
        (rate, limits), others = next(iter(outside.values())), list(outside)[1:]
        also = f" The same goes for {listing(others)}." if others else ""
        cause = f"{rate.text} is outside the swing limits, {limits}.{also}"
        exhibit.problems.warn(rate.source, cause, "outside_swing")


def _check_lower_limits(exhibit: Exhibit[Any], groups: Sequence[Derivation]) -> None:
    lowest = min(groups, key=lambda group: group.low.value)
    if lowest.low.value <= 0:
        swing = lowest.rules.swing
        exhibit.problems.warn(
            swing.source,
            f"a swing of {swing.text} from the target of {lowest.target.text} puts the lower limit "
            f"at {lowest.low.text}, so minimum rates are zero or less. Give a smaller swing.",
            "limit_not_above_zero",
        )


def _check_zeros(exhibit: Exhibit[Any], groups: Sequence[Derivation]) -> None:
    """A rate or loss cost of zero is refused. A zero on the way to a sound rate is only suspect."""
    found: dict[str, dict[str, tuple[Derivation, list[str]]]] = defaultdict(dict)
    for group in groups:
        for code in group.codes:
            if zeros := _zeros(group, code):
                found[_cause_of_zero(group, code)][code] = group, zeros
    for cause, classes in found.items():
        filed = {
            code: (group, zeros)
            for code, (group, zeros) in classes.items()
            if not group.loss_costs[code].value
        }
        first, (group, _) = next(iter((filed or classes).items()))
        source = group.pure_premium[first].source
        if cause == "pure premium" and not source and not filed:
            continue  # It was worked out, and the exhibit that did so says why it is zero.
        names = dict.fromkeys(name for _, zeros in (filed or classes).values() for name in zeros)
        place, why = {
            "pure premium": (
                source or exhibit.tables["classes"].rows[first].place("class_code"),
                "the pure premium is 0. Give the data for one, or override the rate.",
            ),
            "factor": (
                group.target.source or exhibit.place("overall_change"),
                f"the balancing factor is only {group.factor.text}. "
                "Check the target, and the units of pure premiums and current rates.",
            ),
            "rounding": (
                exhibit.place("rate_decimals"),
                f"rates have {group.decimals} decimals. {rounding_cure(group.decimals)}",
            ),
        }[cause]
        verb = "comes" if len(names) == 1 else "come"
        subject = f"the {listing(names)} of {listing(filed or classes)}"
        cause = f"{subject} {verb} out at zero, because {why}"
        exhibit.problems.question(place, cause, "rate_of_zero", bool(filed))


def _zeros(group: Derivation, code: str) -> list[str]:
    """The columns in which a class prints as zero."""
    columns = {
        # A pure premium of exactly 0 is named as the cause instead.
        "pure premium": group.pure_premium if group.pure_premium[code].value else None,
        "class book rate": group.book,
        "average rate": group.rules.blend.average_rate if group.rules.blend else None,
        "blended rate": group.blended if group.rules.blend else None,
        "minimum rate": group.minimum if group.low.value > 0 else None,
        "maximum rate": group.maximum,
        "manual rate": group.rates,
        "loss cost": group.loss_costs,
    }
    return [
        name
        for name, line in columns.items()
        if line and code in line and not round_half_away(line[code].value, line.format.decimals)
    ]


def _cause_of_zero(group: Derivation, code: str) -> str:
    if not group.pure_premium[code].value:
        return "pure premium"
    return "factor" if group.factor.value < _SMALL_FACTOR else "rounding"
