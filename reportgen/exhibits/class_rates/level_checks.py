"""Whether the level that rates balance to agrees with the rest of the filing."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from reportgen.exhibits import experience_rating, indication
from reportgen.exhibits.class_rates.inputs import ClassRates
from reportgen.exhibits.exhibit import Exhibit, ExhibitType
from reportgen.exhibits.manual_rates.derivation import Derivation
from reportgen.figures.figure import Figure, Line
from reportgen.problems import listing

_NEAR = Decimal("0.005")


def check_targets(
    exhibit: Exhibit[ClassRates], groups: Mapping[str, Derivation], overall: Figure
) -> None:
    """Weighted by premium at current rates, the groups' targets come to the overall change.

    A target may also hold the indication's line (12), and may stand at an approved level.
    """
    if list(groups) == [""]:
        return
    premium = {group: derivation.current_premium() for group, derivation in groups.items()}
    if not (whole := sum(premium.values())):
        return

    def mean(without_collectible: bool, as_filed: bool) -> Decimal:
        weighted = Decimal(0)
        for group, derivation in groups.items():
            target = derivation.target.value
            if without_collectible:
                for change in _indicated(exhibit, "collectible_premium_change", group)[:1]:
                    target /= change.value
            if as_filed:
                for factor in _approved_level_factors(exhibit, group)[-1:]:
                    target *= factor.value
            weighted += premium[group] * target
        return weighted / whole

    means = [mean(without, filed) for without in (False, True) for filed in (False, True)]
    if all(abs(found - overall.value) > _NEAR for found in means):
        plain, net = mean(False, False), mean(True, False)
        aside = f" ({net:.4f} without the change in collectible premium ratio)" * (net != plain)
        exhibit.problems.warn(
            exhibit.place("target_change" if exhibit.settings.target_change else "overall_change"),
            f"on premium at current rates, the groups' targets average {plain:.4f}{aside}, but "
            f"the overall change is {overall.text}. Check target_change and overall_change.",
            "targets_disagree",
        )


def check_off_balances(exhibit: Exhibit[ClassRates], off_balances: Mapping[str, Figure]) -> None:
    """Step 13(b) says that the off-balance is the proposed collectible premium ratio."""
    differing = []
    for group, given in off_balances.items():
        ratios = _indicated(exhibit, "proposed_collectible_premium_ratio", group) if group else []
        if ratios and all(ratio.value != given.value for ratio in ratios):
            differing.append(f"{ratios[0].text} for {group} (not {given.text})")
    if differing:
        exhibit.problems.warn(
            exhibit.place("off_balance"),
            "step 13(b) calls this the proposed collectible premium ratio, which the indication "
            f"gives as {listing(differing)}. Link it to line (11).",
            "off_balance_differs",
        )


def check_table_a(
    exhibit: Exhibit[ClassRates], groups: Mapping[str, Derivation], overall: Figure
) -> None:
    """Column (9) is filed ÷ approved, so it takes rates at the approved level back to the filed."""
    misapplied: dict[str, Figure] = {}
    for group, derivation in groups.items():
        target = derivation.target.value
        indicated = _indicated(exhibit, "manual_rate_change", group)
        filed = [f.value for f in indicated + _indicated(exhibit, "rate_change", "") or [overall]]
        from_filed = min(abs(target - level) for level in filed)
        for factor in _approved_level_factors(exhibit, group):
            from_approved = min(abs(target - level / factor.value) for level in filed)
            if from_filed < from_approved and from_filed <= _NEAR:
                misapplied.setdefault(group, factor)
    if misapplied:
        factors = listing(f"{f.text} for {g}" if g else f.text for g, f in misapplied.items())
        exhibit.problems.warn(
            next(iter(misapplied.values())).source,
            f"Table A applies column (9), {factors}, to the rates as filed, but it belongs on "
            "rates at the approved level. Make it 1, or set target_change to the approved change.",
            "table_a_level",
        )


def _indicated(exhibit: Exhibit[ClassRates], name: str, group: str) -> list[Figure]:
    return _figures(exhibit, indication.TYPE, name, group)


def _approved_level_factors(exhibit: Exhibit[ClassRates], group: str) -> list[Figure]:
    return _figures(exhibit, experience_rating.TYPE, "approved_level_factor", group)


def _figures(
    exhibit: Exhibit[ClassRates], kind: ExhibitType[Any], name: str, group: str
) -> list[Figure]:
    """A line of the filing's other exhibits: the figures of one group, or with none named, all."""
    found = (other.names[name] for other in exhibit.others.of_type(kind))
    figures = (f for line in found for f in (line if isinstance(line, Line) else [line]))
    return [figure for figure in figures if not group or figure.key[:1] == (group,)]
