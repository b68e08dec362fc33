"""Exponential trend fits."""

from collections.abc import Mapping
from typing import NamedTuple

from reportgen.figures.expression import Expr, series
from reportgen.figures.functions import call


class Curve(NamedTuple):
    """y = a × b^x"""

    a: Expr
    b: Expr


def exponential_fit(points: Mapping[int, Expr]) -> Curve:
    """Least squares of ln y on x, from y by x."""
    x = series(points)
    logarithms = series(call("LN", y) for y in points.values())
    return Curve(
        a=call("EXP", call("INTERCEPT", logarithms, x)), b=call("EXP", call("SLOPE", logarithms, x))
    )
