"""Follows printed captions as a reader would: from the page's text, in fractions."""

import re
from fractions import Fraction
from html import unescape

from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer
from reportgen.render.typesetting.chapters import Numbering, PageNumbers, compose_chapters

VALUE = r"\$?\d{1,3}(?:,\d{3})+(?:\.\d+)?%?|\$?\d+(?:\.\d+)?%?"
NAME = r"[A-Z][a-z]+|\(\d{1,2}[a-z]?\)(?:\([A-Z]\))?|\([A-Z]\)|\([a-z]\)"


def sheets(folder):
    """The HTML of each sheet, by its page number."""
    composer = Composer(open_filing(folder), FigureWriter())
    composer._join_cells = False  # so that `rows` can tell the cells apart
    chapters = compose_chapters(composer)
    numbering = Numbering(chapters, {})
    fill = PageNumbers(list(composer.writer.targets), numbering.sheets, numbering.figures).fill
    return {numbering.sheets[s.key]: fill(s.html) for c in chapters for s in c.sheets}


def text(html):
    return " ".join(unescape(re.sub("<[^>]*>", "", html)).split())


def rows(html):
    """Each row's cells as text, but that a label's cell gives only its caption."""
    found = []
    for row in re.findall("<tr.*?</tr>", html, re.DOTALL):
        cells = re.findall("<t[dh].*?</t[dh]>", row, re.DOTALL)
        cells[1:2] = [cell.partition('<span class="formula">')[2] for cell in cells[1:2]]
        found.append([text(cell) for cell in cells])
    return found


def notes(html):
    return [text(note) for note in re.findall('<p class="note.*?</p>', html, re.DOTALL)]


def number(printed):
    digits = Fraction(re.sub("[$,% ]", "", printed).replace("−", "-"))
    return digits / 100 if printed.endswith("%") else digits


def half_away(value, decimals):
    scale = Fraction(10) ** int(decimals)
    return (1 if value > 0 else -1) * Fraction(int(abs(value) * scale + Fraction(1, 2))) / scale


def as_printed(value, like):
    return half_away(value, len(like.rstrip("%").partition(".")[2]) + 2 * like.endswith("%"))


FUNCTIONS = {
    "abs": abs,
    "average": lambda *terms: sum(terms) / len(terms),
    "if_": lambda test, then, otherwise: then if test else otherwise,
    "max": max,
    "min": min,
    "round": half_away,
    "sum": lambda *terms: sum(terms),
}


def in_one(caption):
    """A caption without the places of its names, and with each step put back in brackets."""
    caption = re.sub(r" \((?:[A-Z][\w ,]*)?page [\w.]+\)|, from page [\w.]+$", "", caption)
    formula, *steps = re.split(r"(?:, where)? ([a-z]) = ", caption)
    for letter, step in zip(steps[::2], steps[1::2], strict=True):
        formula = re.sub(rf"\b{letter}\b", f"( {step} )", formula)
    return formula


def follow(caption, find):
    """`find` gives the value of a name such as (3), (B), (3)(B) or Cost."""
    values, caption = [], in_one(caption)

    def keep(match):
        values.append(number(match[0]) if re.match(VALUE, match[0]) else find(match[0]))
        return f" v[{len(values) - 1}] "

    # A function's own parenthesis, as in abs(2), opens no line number.
    code = re.sub(rf"(?<![a-z])(?:{NAME})|{VALUE}", keep, caption)
    for sign, python in (("×", "*"), ("−", "-"), ("^", "**"), (" = ", "=="), ("if(", "if_(")):
        code = code.replace(sign, python)
    return eval(code, {"__builtins__": {}, "v": values, **FUNCTIONS})
