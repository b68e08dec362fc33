"""On-level factors, by the parallelogram method."""

from reportgen.exhibits.on_level.exhibit import TYPE

__all__ = ["TYPE"]
