"""A line of text as the PDF operators that WeasyPrint would write for it, without laying it out."""

from types import SimpleNamespace
from typing import Any, NamedTuple

import pydyf
from weasyprint.draw.text import draw_first_line
from weasyprint.matrix import Matrix
from weasyprint.text.line_break import split_first_line

from reportgen.render.typeface import SPACES

# Every face of the typeface has these, and none changes the shape of its neighbour.
LETTERS = frozenset([*map(chr, range(32, 127)), *map(chr, range(0xC0, 0x100)), *SPACES])
LETTERS |= frozenset("\u00a0−–—†‡‘’“”§")

# A redline's marks, as style.css has them.
_COLOURS = {"del": (0x9C, 0x1C, 0x1C), "ins": (0x0B, 0x3A, 0x9C), "bar": (0x11, 0x11, 0x11)}
_RGB = {mark: b"%f %f %f" % tuple(n / 255 for n in rgb) for mark, rgb in _COLOURS.items()}
_BAR_LEFT, _BAR_SIZE = -14, b"2.5 16"


class MarkedText(NamedTuple):
    text: str
    # "del", "ins" or nothing.
    mark: str = ""


def move_to(x: float, y: float) -> bytes:
    stream = pydyf.Stream()
    stream.set_text_matrix(1, 0, 0, -1, x, y)
    return bytes(stream.stream[0])


def bar(page_left: float, top: float) -> bytes:
    return b"q %s rg %f %f %s re f Q" % (_RGB["bar"], page_left + _BAR_LEFT, top, _BAR_SIZE)


def shape(text: str, style: Any) -> tuple[Any, float]:
    """Pango's layout of the text on one line, and its width."""
    layout, _, _, width, _, _ = split_first_line(text, style, None, None, 0)
    return layout, width


def show(text: str, style: Any, stream: Any) -> bytes:
    """The operator that shows the text, with kerning. The stream's fonts gain its glyphs."""
    layout, scratch = shape(text, style)[0], stream.clone()
    layout.reactivate(style)
    box = SimpleNamespace(text="not blank", style=style, pango_layout=layout)
    draw_first_line(scratch, box, "clip", "none", Matrix())
    _place, _font, shown = scratch.stream
    return bytes(shown)


class LineWriter:
    """Writes unkerned text in one font and size. Each letter is shaped once."""

    def __init__(self, style: Any) -> None:
        self._style = style
        self._widths: dict[str, float] = {}
        self._glyphs: dict[int, str] = {}
        self._rules: dict[str, tuple[float, float]] = {}
        # The fonts of the PDF that is being written, and the letters that they have been given.
        self._fonts: object = None
        self._given: set[str] = set()

    def width(self, text: str) -> float:
        for letter in set(text).difference(self._widths):
            self._widths[letter] = shape(letter, self._style)[1]
        return sum(map(self._widths.__getitem__, text))

    def show(self, text: str, stream: Any) -> bytes:
        if stream._fonts is not self._fonts:
            self._fonts, self._given = stream._fonts, set()
        if new := sorted(set(text) - self._given):
            # Known letters too, so that a PDF's bytes do not depend on the PDFs before it.
            show("".join(new), self._style, stream)
            self._given.update(new)
        for letter in (letter for letter in new if ord(letter) not in self._glyphs):
            # Such as [<0014>] TJ, or [<0003>-750] TJ if a step follows the glyph.
            glyph = show(letter, self._style, stream)[2:-4].decode()
            self._glyphs[ord(letter)] = glyph[:-1] if glyph.endswith(">") else f"{glyph}<"
        glyphs = text.translate(self._glyphs)
        return f"[<{glyphs[:-1] if glyphs.endswith('<') else glyphs + '>'}] TJ".encode()

    def marked(self, pieces: list[MarkedText], box: Any, stream: Any) -> tuple[bytes, list[bytes]]:
        """The operators of a redline's line in place of a text box, and those of its rules."""
        x, y = box.position_x, box.position_y + box.baseline
        plain = b"%f %f %f" % tuple(box.style["color"].to("srgb").coordinates)
        shown, rules = [], []
        for text, mark in pieces:
            end = x + self.width(text)
            if text.strip():
                shown += [_RGB.get(mark, plain), b"rg", move_to(x, y), self.show(text, stream)]
            if mark:
                drop, thickness = self._rule(mark)
                rule = _RGB[mark], thickness, x, y + drop, end, y + drop
                rules.append(b"q %s RG %f w %f %f m %f %f l S Q" % rule)
            x = end
        return b" ".join([*shown, plain, b"rg"]), rules

    def _rule(self, mark: str) -> tuple[float, float]:
        """How far below the baseline it is, and how thick."""
        if not self._rules:
            style = self._style.copy()
            style["text_decoration_line"] = {"underline"}  # or the font is not asked
            font = shape("0", style)[0]
            under = font.underline_thickness
            self._rules["ins"] = under / 2 - font.underline_position, under
            self._rules["del"] = -font.strikethrough_position, font.strikethrough_thickness
        return self._rules[mark]


_writers: dict[tuple[object, ...], LineWriter] = {}


def for_style(style: Any) -> LineWriter:
    """The writer of a table's text, kept for as long as the stylesheet is the same."""
    key = style.font_config, style["font_size"], style["font_weight"], style["font_style"]
    if key not in _writers:
        if any(other[0] is not style.font_config for other in _writers):
            _writers.clear()
        _writers[key] = LineWriter(style)
    return _writers[key]
