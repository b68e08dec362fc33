"""Present values, and the rates at which cash flows have none."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

import numpy as np

from reportgen.figures.arithmetic import ONE, SPREADSHEET, WORKING, ZERO

_GUESS = Decimal("0.1")
_CLOSE = Decimal("1E-24")


def _value_and_slope(flows: Sequence[Decimal], discount: Decimal) -> tuple[Decimal, Decimal]:
    value = slope = ZERO
    for flow in reversed(flows):
        value, slope = WORKING.fma(value, discount, flow), WORKING.fma(slope, discount, value)
    return value, slope


def present_value(rate: Decimal, flows: Sequence[Decimal]) -> Decimal:
    """As in Excel, the first flow comes a whole period from now."""
    return _value_and_slope([ZERO, *flows], WORKING.divide(ONE, WORKING.add(ONE, rate)))[0]


def rates_of_return(flows: Sequence[Decimal]) -> list[Decimal]:
    """Every rate above −100% at which the flows are worth nothing, the nearest to 10% first."""
    signs = [flow > 0 for flow in flows if flow]
    if not any(before != after for before, after in pairwise(signs)):
        return []
    # Floats say where the roots are, as discount factors. Newton's method finds their digits.
    roots = np.roots([float(flow) for flow in reversed(flows)])
    rates: list[Decimal] = []
    for root in (
        root.real for root in roots if root.real > 0 and abs(root.imag) < 1e-6 * abs(root)
    ):
        discount = Decimal(float(root))
        for _ in range(60):
            value, slope = _value_and_slope(flows, discount)
            step = WORKING.divide(value, slope) if slope else ZERO
            discount = WORKING.subtract(discount, step)
            if step.copy_abs() < _CLOSE:
                break
        size = _value_and_slope([flow.copy_abs() for flow in flows], discount.copy_abs())[0]
        if discount > 0 and value.copy_abs() <= WORKING.multiply(size, _CLOSE):
            rate = SPREADSHEET.plus(WORKING.subtract(WORKING.divide(ONE, discount), ONE))
            rate = rate if rate.copy_abs() > _CLOSE else ZERO
            rates += [rate] * all(abs(float(rate) - float(other)) > 1e-9 for other in rates)
    return sorted(rates, key=lambda rate: WORKING.subtract(rate, _GUESS).copy_abs())
