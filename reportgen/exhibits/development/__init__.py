"""Loss development: a triangle, its link ratios, the selected factors, a tail and ultimates."""

from reportgen.exhibits.development.exhibit import TYPE
from reportgen.exhibits.development.loss_run import triangle_of

__all__ = ["TYPE", "triangle_of"]
