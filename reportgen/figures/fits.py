"""Exponential trend fits."""

from collections.abc import Mapping
from typing import NamedTuple

from reportgen.figures.expression import Expr, series
from reportgen.figures.functions import call, greatest, least, unless_zero


class Curve(NamedTuple):
    """y = a × b^x"""

    a: Expr
    b: Expr
    # Of the line through the logarithms. A level series is fitted exactly.
    r_squared: Expr


def exponential_fit(points: Mapping[int, Expr]) -> Curve:
    """Least squares of ln y on x, from y by x."""
    x = series(points)
    logarithms = series(call("LN", y) for y in points.values())
    a, b = (call("EXP", call(name, logarithms, x)) for name in ("INTERCEPT", "SLOPE"))
    spread = greatest(points.values()) - least(points.values())
    return Curve(a, b, unless_zero(spread, call("RSQ", logarithms, x), 1))
