"""What stops rates from balancing: rounding, the swing limits, overrides or the blend."""

from collections import defaultdict
from decimal import ROUND_CEILING, Decimal

from reportgen.exhibits.manual_rates.derivation import Derivation
from reportgen.figures.expression import lift
from reportgen.figures.solving import Solved
from reportgen.problems import listing

_FOUR_PLACES = Decimal("0.0001")


def check_balance(derivation: Derivation) -> None:
    if derivation.balanced.evaluate():
        return
    target, tolerance = derivation.target, derivation.rules.tolerance
    below, above = Solved(derivation.change_at, target).either_side()
    if below == above:
        cause = _out_of_reach(derivation, above)
    else:
        cause = _stepped_over(derivation, below, above)
    subject = f"the rates of {derivation.page.of[0]}" if derivation.page.of else "the rates"
    derivation.exhibit.problems.error(
        tolerance.source,
        f"{subject} cannot be balanced. The closest change is {derivation.achieved.text}, at a "
        f"factor of {derivation.factor.text}, and the target is {target.text} within "
        f"{tolerance.text}. {cause}",
    )


def _rates_at(derivation: Derivation, factor: Decimal) -> dict[str, Decimal]:
    rates = derivation.rates_at(lift(factor))
    return {code: rates[code].evaluate() for code in derivation.rated}


def _weights(derivation: Derivation) -> dict[str, Decimal]:
    """What one dollar on each class's rate adds to the change achieved."""
    exposure, premium = derivation.exposure, derivation.current_premium()
    return {code: exposure[code].value / premium for code in derivation.rated}


def _largest_first(amounts: dict[str, Decimal]) -> str:
    codes = sorted((code for code in amounts if amounts[code] > 0), key=lambda c: -amounts[c])
    return f"class{'es' * (len(codes) > 1)} {listing(codes, most=5)}"


def _rounding_cure(derivation: Derivation, miss_in_cents: Decimal) -> str:
    """A third decimal leaves a tenth of the most that rounding to the cent can miss by."""
    miss = abs(derivation.achieved.value - derivation.target.value)
    cure = f"Raise tolerance to {miss.quantize(_FOUR_PLACES, ROUND_CEILING)}"
    if derivation.decimals == 2 and miss_in_cents / 10 <= derivation.rules.tolerance.value:
        return f"{cure}, or set rate_decimals = 3."
    return f"{cure}."


def _stepped_over(derivation: Derivation, below: Decimal, above: Decimal) -> str:
    """One factor falls short of the target, and the very next overshoots it."""
    before, after = _rates_at(derivation, below), _rates_at(derivation, above)
    moves = {c: weight * (after[c] - before[c]) for c, weight in _weights(derivation).items()}
    step = sum(moves.values(), Decimal(0))
    unit = "one cent" if derivation.decimals == 2 else "a tenth of a cent"
    if max(after[c] - before[c] for c in moves if moves[c]).scaleb(derivation.decimals) > 1:
        unit = "the least change in the factor"
    return (
        f"Rounding is the cause: {unit} on {_largest_first(moves)} moves the total by {step:.4f}. "
        f"{_rounding_cure(derivation, step / 2)}"
    )


def _out_of_reach(derivation: Derivation, factor: Decimal) -> str:
    """Even the most extreme `factor` falls short. Names what uses up the room within the limits."""
    rules, target = derivation.rules, derivation.target.value
    rising = derivation.achieved.value < target
    sign, limit = (1, derivation.high) if rising else (-1, derivation.low)
    limit_rates = derivation.maximum if rising else derivation.minimum
    furthest = max(limit.value, Decimal(0))
    room = sign * (furthest - target) + rules.tolerance.value
    if room < 0:
        side = "upper" if rising else "lower"
        return f"The {side} swing limit rounds to {limit.text}, short of the target. Widen swing."

    rates, weights = _rates_at(derivation, factor), _weights(derivation)
    lost: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for code, weight in weights.items():
        allowed = max(limit_rates[code].value, Decimal(0))
        unrounded = rules.current_rate[code].value * furthest
        lost["rounding"][code] = sign * weight * (unrounded - allowed)
        lost[_held_by(derivation, code, rising)][code] = sign * weight * (allowed - rates[code])

    totals = {cause: sum(amounts.values(), Decimal(0)) for cause, amounts in lost.items()}
    can_widen = any(weight and code not in rules.overrides for code, weight in weights.items())
    sentences: list[str] = []
    while totals and (not sentences or sum(totals.values()) > room):
        cause = max(totals, key=totals.__getitem__)
        classes, amount = _largest_first(lost[cause]), totals.pop(cause)
        sentences.append(
            {
                "rounding": f"Rounding is the cause: it narrows the limits of {classes}. "
                f"{_rounding_cure(derivation, amount)}",
                "override": f"The override of {classes} is more than the other classes can make "
                f"up for. Change overrides{', or widen swing' * can_widen}.",
                "blend": f"The blend with other states holds {classes} too "
                f"{'low' if rising else 'high'}. Lower other_states_weight, or set "
                'balancing = "after blend".',
                "pure premium": f"No factor brings {classes} into line. Check the pure premium.",
            }[cause]
        )
    return " ".join(sentences)


def _held_by(derivation: Derivation, code: str, rising: bool) -> str:
    """What may keep a class from its limit, whatever the factor."""
    rules = derivation.rules
    if code in rules.overrides:
        return "override"
    if rules.blend and rules.settings.balancing == "in multiplier":
        own_weight, averages = rules.blend.class_book_weight, rules.blend.average_rate
        if code in averages and not (rising and own_weight.value):
            return "blend"
    return "pure premium"
