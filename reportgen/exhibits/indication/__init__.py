"""Indicated rate change: the rate level, from trended loss ratios."""

from reportgen.exhibits.indication.exhibit import TYPE

__all__ = ["TYPE"]
