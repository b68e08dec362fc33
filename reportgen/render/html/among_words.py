"""A figure that is quoted in prose or a caption, away from its column."""

from decimal import Decimal

from markupsafe import Markup

from reportgen.figures.figure import Figure
from reportgen.figures.formats import Format
from reportgen.render.figure_writer import FigureWriter


def quote(
    writer: FigureWriter, figure: Figure, *, money: bool = False, as_words: bool = False
) -> Markup:
    """A figure with its own decimals, and not those of other rows. `money` has none, or cents."""

    def own(format: Format, value: Decimal) -> Format:
        return format.alone(value).as_money(value) if money else format.alone(value)

    differs = money or figure.format.least is not None
    return writer.figure(figure, as_words, own if differs else None)
