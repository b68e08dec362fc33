"""A figure that is quoted in prose or a caption, away from its column."""

from dataclasses import replace
from decimal import Decimal

from markupsafe import Markup

from reportgen.figures.figure import Figure
from reportgen.figures.formats import Format
from reportgen.render.figure_writer import FigureWriter, with_minus_sign


def quote(
    writer: FigureWriter, figure: Figure, *, money: bool = False, as_words: bool = False
) -> Markup:
    """With its own decimals, and not those of other rows. `money` has none, or cents."""

    def own(format: Format, value: Decimal) -> Format:
        return format.alone(value).as_money(value) if money else format.alone(value)

    if figure.format.least is None and not money:
        return writer.figure(figure, as_words)
    shown = Figure(figure.id, figure.line, figure.key, figure)
    shown.format = own(figure.format, figure.value)
    html = writer.figure(shown, as_words)
    writer.placed.setdefault(figure, writer.placed.pop(shown))
    if writer.old and figure.id in writer.old:  # what is struck out was quoted in the same way
        value, text = writer.old[figure.id]
        decimals = len(text.rstrip("%").partition(".")[2])
        was = own(replace(figure.format, decimals=decimals), value).write(value)
        stored, quoted = (Markup("<del>{}<").format(with_minus_sign(t)) for t in (text, was))
        html = html.replace(stored, quoted)
    return html
