"""Class rates by the nineteen-step procedure, with the class book."""

from reportgen.exhibits.class_rates.exhibit import TYPE

__all__ = ["TYPE"]
