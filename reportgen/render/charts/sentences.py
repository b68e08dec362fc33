"""Phrases for the sentence that says what a chart shows. They quote only printed figures."""

from collections.abc import Sequence

from reportgen.figures.figure import Figure
from reportgen.problems import listing
from reportgen.render.figure_writer import with_minus_sign

# Figures in the order that they are drawn, each with the name of its place.
Named = Sequence[tuple[str, Figure]]


def printed(figure: Figure) -> str:
    return with_minus_sign(figure.text)


def course(figures: Named) -> str:
    """The first and the last, and the highest and lowest if those lie between them."""
    if len({figure.text for _, figure in figures}) == 1:
        return extremes(figures)
    (first, start), (last, end) = figures[0], figures[-1]
    between = [
        f"a {word} of {_at(figures, figure)}"
        for word, figure in zip(("low", "high"), _lowest_and_highest(figures), strict=True)
        if figure.text not in (start.text, end.text)
    ]
    ends = f"runs from {printed(start)} ({first}) to {printed(end)} ({last})"
    return f"{ends}, with {listing(between)}" if between else ends


def extremes(figures: Named) -> str:
    """The lowest and the highest, for figures that have no order."""
    low, high = _lowest_and_highest(figures)
    if low.text != high.text:
        return f"is lowest at {_at(figures, low)} and highest at {_at(figures, high)}"
    return f"is {printed(low)} throughout" if figures[1:] else f"is {_at(figures, low)}"


def _lowest_and_highest(figures: Named) -> tuple[Figure, Figure]:
    ranked = sorted((figure for _, figure in figures), key=lambda figure: figure.value)
    return ranked[0], ranked[-1]


def _at(figures: Named, figure: Figure) -> str:
    """A figure, with every place that prints the same."""
    places = [name for name, other in figures if other.text == figure.text]
    return f"{printed(figure)} ({listing(places, most=3)})"


def sentence(subject: str, *clauses: str) -> str:
    return " ".join(f"{subject}: {'; '.join(filter(None, clauses))}.".split())
