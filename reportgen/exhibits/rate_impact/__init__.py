"""What proposed rates do to a book of policies."""

from reportgen.exhibits.rate_impact.exhibit import TYPE

__all__ = ["TYPE"]
