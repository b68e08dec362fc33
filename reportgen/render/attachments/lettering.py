"""Sets a field's or a note's text in the filing's typeface, inside someone else's PDF."""

import io
from collections.abc import Iterator

from fontTools.ttLib import TTFont
from pikepdf import Array, Dictionary, Name, Object, Pdf

from reportgen.render.typeface import EM, REGULAR, width, wrap
from reportgen.resources import FONTS

LEADING = 1.15
_SMALLEST = 4


def _lines(text: str, room: float) -> Iterator[str]:
    for paragraph in text.splitlines():
        for line in wrap(paragraph, room):
            while len(line) > 1 and width(line) > room:  # one word that is wider than the box
                end = next(at for at in range(1, len(line) + 1) if width(line[: at + 1]) > room)
                yield line[:end]
                line = line[end:]
            yield line


def fitted(
    text: str, size: float, room: tuple[float, float], wraps: bool
) -> tuple[list[str], float, bool]:
    """The lines, the largest type up to `size` in which they fit, and whether they do."""
    while True:
        across = room[0] * EM / size
        lines = list(_lines(text, across)) if wraps else [" ".join(text.splitlines())]
        fits = size * (1 + LEADING * (len(lines) - 1)) <= room[1] and width(lines[0]) <= across
        if fits or size <= _SMALLEST:
            return lines, size, fits
        size = max(_SMALLEST, size - 0.5)


class Lettering:
    """One embedded font for all the text of a page. Call `finish` when that has been encoded."""

    def __init__(self, pdf: Pdf) -> None:
        self._pdf = pdf
        self._codes: dict[str, int] = {}
        self.font = pdf.make_indirect(Dictionary())

    def encode(self, text: str) -> str:
        codes = (self._codes.setdefault(letter, len(self._codes) + 1) for letter in text)
        return f"<{''.join(f'{code:04x}' for code in codes)}>"

    def finish(self) -> list[str]:
        """Embeds the font. Gives the characters that it lacks, which print as question marks."""
        if not self._codes:
            return []
        from fontTools import subset

        face, out = TTFont(FONTS / REGULAR, recalcTimestamp=False), io.BytesIO()
        known = dict(face.getBestCmap())
        shown = [letter if ord(letter) in known else "?" for letter in self._codes]
        options = subset.Options(layout_features=[], notdef_outline=True)
        options.drop_tables += ["FFTM"]
        subsetter = subset.Subsetter(options)
        subsetter.populate(text="".join(shown))
        subsetter.subset(face)
        face.save(out)
        glyphs = [0, *(face.getGlyphID(known[ord(letter)]) for letter in shown)]
        head, name = face["head"], Name("/FIELDS+STIXGeneral-Regular")
        descriptor = Dictionary(
            Type=Name.FontDescriptor,
            FontName=name,
            Flags=4,
            FontBBox=[head.xMin, head.yMin, head.xMax, head.yMax],
            ItalicAngle=0,
            Ascent=750,
            Descent=-250,
            CapHeight=660,
            StemV=80,
            FontFile2=self._pdf.make_stream(out.getvalue(), Length1=out.tell()),
        )
        letters = Dictionary(
            Type=Name.Font,
            Subtype=Name.CIDFontType2,
            BaseFont=name,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            FontDescriptor=self._pdf.make_indirect(descriptor),
            W=[1, [width(letter) for letter in shown]],
            CIDToGIDMap=self._pdf.make_stream(b"".join(glyph.to_bytes(2) for glyph in glyphs)),
        )
        self.font.Type, self.font.Subtype, self.font.BaseFont = Name.Font, Name.Type0, name
        self.font.Encoding, self.font.ToUnicode = Name("/Identity-H"), self._meanings()
        self.font.DescendantFonts = Array([self._pdf.make_indirect(letters)])
        return [letter for letter in self._codes if ord(letter) not in known]

    def _meanings(self) -> Object:
        """The character of each code, so that the text can be searched and copied."""
        pairs = "".join(
            f"1 beginbfchar <{code:04x}> <{letter.encode('utf-16-be').hex()}> endbfchar\n"
            for letter, code in self._codes.items()
        )
        return self._pdf.make_stream(
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n"
            "/CMapName /Fields def /CMapType 2 def\n"
            f"1 begincodespacerange <0000> <ffff> endcodespacerange\n{pairs}"
            "endcmap CMapName currentdict /CMap defineresource pop end end".encode()
        )
