"""Watermarks and revision marks, laid over pages that are already set."""

from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont

from reportgen.problems import InputError
from reportgen.render.html.compose import Composer
from reportgen.render.typeface import BOLD
from reportgen.render.typesetting.batch import Batch
from reportgen.render.typesetting.pagination import own_templates, stylesheet
from reportgen.render.typesetting.typesetter import Typesetter
from reportgen.resources import FONTS


def _outlines(word: str) -> tuple[str, int]:
    """A word as an SVG path, and its length. As text it would fall among a copied row's figures."""
    with TTFont(FONTS / BOLD, lazy=True) as font:
        glyphs, names = font.getGlyphSet(), font.getBestCmap()
        path, x = SVGPathPen(glyphs, ntos=lambda number: f"{number:.0f}"), 0
        for character in word:
            glyph = glyphs[names.get(ord(character), "space")]
            glyph.draw(TransformPen(path, (1, 0, 0, -1, x, 0)))
            x += glyph.width + 60
    return path.getCommands(), x


def make_stamp(
    composer: Composer, typesetter: Typesetter, notice: str, across: str = "", aside: bool = False
) -> bytes:
    """Two pages, portrait and landscape: `notice` at the head, and `across` over the page.

    `aside` sets the notice to the right, clear of one that the page already bears.
    """
    path, length = _outlines(across.upper())
    scale = f"{min(0.16, 680 / max(length, 1)):.4f}"
    start = -length // 2
    context = {"notice": notice, "aside": aside, "path": path, "scale": scale, "start": start}
    sheet, folder = composer.compose("", "", "stamp.html", context), composer.filing.inputs.folder
    batch = Batch(sheet.html, stylesheet(folder), own_templates=own_templates(folder, [sheet]))
    (stamp,) = typesetter.run([batch])
    if faults := [*stamp.complaints, *(f for page in stamp.typeset_pages for f in page.faults)]:
        raise InputError.at(f'the mark "{notice}"', faults[0])
    return stamp.pdf
