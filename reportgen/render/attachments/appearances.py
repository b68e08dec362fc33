"""Draws the fields, notes and marks that a PDF describes and leaves to the viewer to draw."""

import html
import re
from typing import Any

from pikepdf import Array, Dictionary, Name, Pdf, Rectangle, Stream, String

from reportgen.render.attachments.lettering import LEADING, Lettering, fitted
from reportgen.render.typeface import EM, width

_MULTILINE, _PASSWORD, _PUSH_BUTTON, _DROP_DOWN, _COMB = (1 << bit for bit in (12, 13, 16, 17, 24))
# How far up a line of text each kind of mark is ruled.
_RULED = {"/Underline": 0.07, "/Squiggly": 0.07, "/StrikeOut": 0.5}
_TURNS = {90: (0, 1, -1, 0), 180: (-1, 0, 0, -1), 270: (0, -1, 1, 0)}


def inherited(field: Any, key: str, default: Any = None) -> Any:
    for _ in range(50):  # a damaged file's parents may go in a circle
        if not isinstance(field, Dictionary):
            break
        if key in field:
            return field[key]
        field = field.get("/Parent")
    return default


def _text(value: Any) -> str:
    if isinstance(value, Stream):
        value = String(value.read_bytes())
    return "" if value is None else str(value).replace("\t", " ").rstrip("\0")


def typed_text(note: Any) -> str:
    """What a viewer writes in a field or a typed note."""
    if note.get("/Subtype") != Name.Widget:
        rich = re.sub(r"</p>|<br\s*/?>", "\n", _text(note.get("/RC")))
        return _text(note.get("/Contents")) or html.unescape(re.sub("<[^>]*>", "", rich)).strip()
    kind, flags = inherited(note, "/FT"), int(inherited(note, "/Ff", 0))
    if kind == Name.Btn:
        return _text(note.get("/MK", {}).get("/CA")) if flags & _PUSH_BUTTON else ""
    if kind not in (Name.Tx, Name.Ch):
        return ""
    value, options = inherited(note, "/V"), inherited(note, "/Opt", [])
    labels = {_text(pair[0]): _text(pair[1]) for pair in options if isinstance(pair, Array)}
    chosen = map(_text, value if isinstance(value, Array) else [value])
    text = "\n".join(labels.get(one, one) for one in chosen)
    return "*" * len(text) if flags & _PASSWORD else text


def _numbers(*values: Any) -> str:
    return " ".join(f"{float(value):.3f}" for value in values)


def _colour(parts: Any, stroke: bool = False) -> str:
    operator = {1: "g", 3: "rg", 4: "k"}.get(len(parts or ()))
    return f"{_numbers(*parts)} {operator.upper() if stroke else operator} " if operator else ""


def _pen(note: Any) -> tuple[float, str]:
    """The width of its outline, and the operators that choose that and its dashes."""
    style = note.get("/BS", {})
    thick = float(style.get("/W", note.get("/Border", [0, 0, 1])[2]))
    dashes = _numbers(*style.get("/D", [3])) if style.get("/S") == Name.D else ""
    return thick, f"{_numbers(thick)} w [{dashes}] 0 d "


def _painted(path: str, fill: Any, line: Any, note: Any) -> str:
    thick, pen = _pen(note)
    inside, edge = _colour(fill), _colour(line, stroke=True) if thick else ""
    paint = "B" if inside and edge else "f" if inside else "S" if edge else "n"
    return f"q {inside}{edge}{pen}{path} {paint} Q\n"


def _path(points: Any) -> str:
    pairs = list(zip(list(points)[::2], list(points)[1::2], strict=False))
    return " ".join(f"{_numbers(*pair)} {'l' if at else 'm'}" for at, pair in enumerate(pairs))


def _outline(box: Rectangle, thick: float, oval: bool = False) -> str:
    a, b = (box.width - thick) / 2, (box.height - thick) / 2
    x, y = (box.llx + box.urx) / 2, (box.lly + box.ury) / 2
    if not oval:
        return f"{_numbers(x - a, y - b, 2 * a, 2 * b)} re"
    path, k = f"{_numbers(x + a, y)} m", 0.5523  # four Bézier curves make an ellipse
    for c, s in ((1, 0), (0, 1), (-1, 0), (0, -1)):
        arc = ((c - k * s, s + k * c), (k * c - s, k * s + c), (-s, c))
        path += f" {_numbers(*(n for u, v in arc for n in (x + a * u, y + b * v)))} c"
    return path


def _mark(note: Any, box: Rectangle) -> str | None:
    kind, colour, fill = str(note.get("/Subtype")), note.get("/C", [0]), note.get("/IC")
    if kind in ("/Square", "/Circle"):
        return _painted(_outline(box, _pen(note)[0], kind == "/Circle"), fill, colour, note)
    if kind == "/Polygon":
        return _painted(f"{_path(note.get('/Vertices', []))} h", fill, colour, note)
    if kind in ("/Ink", "/Line", "/PolyLine"):
        strokes = note.get("/InkList", [note.get("/L", note.get("/Vertices", []))])
        return _painted(" ".join(map(_path, strokes)), None, colour, note)
    if kind != "/Highlight" and kind not in _RULED:
        return None
    whole = [box.llx, box.ury, box.urx, box.ury, box.llx, box.lly, box.urx, box.lly]
    corners, drawing = [float(n) for n in note.get("/QuadPoints", whole)], ""
    for at in range(0, len(corners) - 7, 8):
        xs, ys = corners[at : at + 8 : 2], corners[at + 1 : at + 8 : 2]
        if kind == "/Highlight":
            area = _outline(Rectangle(min(xs), min(ys), max(xs), max(ys)), 0)
            drawing += _painted(area, note.get("/C", [1, 1, 0]), None, note)
        else:
            y = min(ys) + (max(ys) - min(ys)) * _RULED[kind]
            drawing += f"{_colour(colour, stroke=True)}{_path([min(xs), y, max(xs), y])} S\n"
    return drawing


class Appearances:
    """Draws one page's annotations. `faults` says what could not be drawn as a viewer would."""

    def __init__(self, pdf: Pdf) -> None:
        self._pdf, self._form = pdf, pdf.Root.get("/AcroForm", Dictionary())
        self._lettering = Lettering(pdf)
        self.faults: list[str] = []

    def draw(self, note: Any) -> bool:
        """Give the annotation an appearance, if it is of a kind that can be drawn."""
        box, kind, turn = Rectangle(note.Rect), note.get("/Subtype"), 0
        drawing: str | None
        if kind in (Name.Widget, Name.FreeText):
            turn = int(note.get("/MK", {}).get("/R", note.get("/Rotate", 0))) % 360
            size = (box.height, box.width) if turn % 180 else (box.width, box.height)
            box = Rectangle(0, 0, *size)
            drawing = self._field(note, box) if kind == Name.Widget else self._note(note, box)
        elif (drawing := _mark(note, box)) is None:
            return False
        if not drawing:
            note.AP = Dictionary()
            return True
        opacity = note.get("/CA", 1)
        blend = Name.Multiply if kind == Name.Highlight else Name.Normal
        resources = Dictionary(ExtGState=Dictionary(G=Dictionary(CA=opacity, ca=opacity, BM=blend)))
        if " Tf " in drawing:
            resources.Font = Dictionary(F=self._lettering.font)
        look = self._pdf.make_stream(
            f"/G gs {drawing}".encode(),
            Type=Name.XObject,
            Subtype=Name.Form,
            BBox=box.as_array(),
            Matrix=[*_TURNS.get(turn, (1, 0, 0, 1)), 0, 0],
            Resources=resources,
        )
        note.AP = Dictionary(N=look)
        return True

    def finish(self) -> None:
        if lacking := self._lettering.finish():
            codes = ", ".join(f"U+{ord(letter):04X}" for letter in lacking[:5])
            self.faults.append(f"a field or note has characters that print as ? ({codes})")

    def _note(self, note: Any, box: Rectangle) -> str:
        edge = [0] if "/BS" in note or "/Border" in note else None
        frame = _painted(_outline(box, _pen(note)[0]), note.get("/C"), edge, note)
        return frame + self._words(note, box, wraps=True)

    def _field(self, note: Any, box: Rectangle) -> str:
        look, flags = note.get("/MK", {}), int(inherited(note, "/Ff", 0))
        fill, edge = look.get("/BG"), look.get("/BC")
        framed = "/BG" in look or "/BC" in look
        frame = _painted(_outline(box, _pen(note)[0]), fill, edge, note) if framed else ""
        kind = inherited(note, "/FT")
        if kind == Name.Btn and not flags & _PUSH_BUTTON:
            if str(note.get("/AS", inherited(note, "/V", ""))) in ("", "/Off", "Off"):
                return frame
            w, h = box.width, box.height
            tick = _path([0.2 * w, 0.5 * h, 0.42 * w, 0.25 * h, 0.8 * w, 0.8 * h])
            return f"{frame}0 G {_numbers(min(w, h) / 9)} w {tick} S"
        wraps = bool(flags & _MULTILINE) or (kind == Name.Ch and not flags & _DROP_DOWN)
        cells = int(inherited(note, "/MaxLen", 0)) if flags & _COMB else 0
        return frame + self._words(note, box, wraps, cells)

    def _words(self, note: Any, box: Rectangle, wraps: bool, cells: int = 0) -> str:
        if not (text := typed_text(note)).strip():
            return ""
        style = _text(inherited(note, "/DA", self._form.get("/DA")))
        asked = re.search(r"(\d*\.?\d+)\s+Tf", style)
        colour = re.search(r"(?<!\S)(\d*\.?\d+\s+)+(g|rg|k)\b", style)
        room = box.width - 4, box.height - (2 if wraps else 0)
        lines, size, fits = fitted(text, (asked and float(asked[1])) or 12, room, wraps)
        if not fits:
            self.faults.append(f"the text that begins {text[:30]!r} is cut off by its box")
        top = box.height - 1 - 0.8 * size if wraps else box.height / 2 - 0.28 * size
        if len(lines[0]) <= cells:
            placed = [
                (letter, box.width * (at + 0.5) / cells - width(letter) * size / EM / 2, top)
                for at, letter in enumerate(lines[0])
            ]
        else:
            side = int(inherited(note, "/Q", self._form.get("/Q", 0))) / 2
            placed = [
                (line, 2 + side * (room[0] - width(line) * size / EM), top - at * LEADING * size)
                for at, line in enumerate(lines)
            ]
        shown = "".join(
            f"1 0 0 1 {_numbers(x, y)} Tm {self._lettering.encode(words)} Tj\n"
            for words, x, y in placed
        )
        return f"BT {colour[0] if colour else '0 g'} /F {_numbers(size)} Tf {shown}ET"
