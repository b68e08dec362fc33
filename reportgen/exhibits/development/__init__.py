"""Loss development: a triangle, its link ratios, the selected factors, a tail and ultimates."""

from reportgen.exhibits.development.exhibit import TYPE

__all__ = ["TYPE"]
