"""Whether this machine has the fonts that a filing's words and style need."""

import ctypes
import html
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from fontTools.ttLib import TTFont

from reportgen.filing.filing import Filing
from reportgen.filing.prose.pasted import BULLET
from reportgen.origins import Origin
from reportgen.problems import Problem, Problems, listing, numbered
from reportgen.reading.folder.files import SETTINGS_FILE, Folder
from reportgen.render import pango, typeface
from reportgen.render.html.sandbox import OVERRIDES

# Variation selectors. Like spaces and joiners, they need no shape.
_SELECTOR = re.compile("[\u034f\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_TOML_ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})|\\U(00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4})")
_NOT_A_NAME = {
    *("serif", "sans-serif", "monospace", "cursive", "fantasy", "system-ui", "math", "emoji"),
    *("inherit", "initial", "unset", "revert"),
}
_SIZE = re.compile(r"(x+-)?(small|large)(er|r)?|medium")


@cache
def _fontconfig() -> Any:
    """The library through which Pango finds fonts, or None."""
    library = pango.load("fontconfig")
    if library:
        for function in (library.FcNameParse, library.FcObjectSetCreate, library.FcFontList):
            function.restype = ctypes.c_void_p
    return library


def _installed(pattern: str) -> bool:
    """Whether any font of the machine matches a pattern of Fontconfig's."""
    library, pointer = _fontconfig(), ctypes.c_void_p
    wanted = pointer(library.FcNameParse(pattern.encode()))
    columns = pointer(library.FcObjectSetCreate())
    fonts = pointer(library.FcFontList(None, wanted, columns))
    count = ctypes.cast(fonts, ctypes.POINTER(ctypes.c_int))[0] if fonts else 0
    library.FcFontSetDestroy(fonts)
    library.FcObjectSetDestroy(columns)
    library.FcPatternDestroy(wanted)
    return bool(count)


def check_characters(filing: Filing) -> list[Problem]:
    """Raises InputError for a character that prints and is in no font.

    Gives warnings instead where the machine's fonts cannot be asked.
    """
    places: dict[str, dict[tuple[Origin, str], list[int]]] = {}
    for place, noun, number, text in _texts(filing):
        for character in () if text.isascii() else dict.fromkeys(text):
            places.setdefault(character, {}).setdefault((place, noun), []).append(number)
    missing = [character for character in places if _needs_another_font(character)]
    own = _own_characters(filing.inputs.folder) if missing else set()
    missing = [c for c in missing if ord(c) not in own and not _machine_has(c)]
    printed = _printed(filing) if missing else ""
    found: dict[Origin, list[str]] = {}
    for character in (character for character in missing if character in printed):
        for (place, noun), numbers in places[character].items():
            words = [*(f"column {head}" for head in place.columns), numbered(noun, numbers)]
            found.setdefault(place.part(", ".join(words)), []).append(_named(character))
    problems = Problems()
    for place, names in found.items():
        if _fontconfig():
            cure = "Type another character, or install a font that has it."
            problems.error(place, f"no font on this machine has {listing(names, 'or')}. {cure}")
        else:
            cure = "Install Pango, and check again to learn whether another font has it."
            cause = f"the bundled typeface lacks {listing(names)}. {cure}"
            problems.warn(place, cause, "missing_characters")
    problems.raise_errors()
    return problems.warnings


def _texts(filing: Filing) -> Iterator[tuple[Origin, str, int, str]]:
    """What may print: its file, whether that has lines or rows, which one, and the text."""
    folder = filing.inputs.folder
    prose = [p.file for e in filing.exhibits.values() for p in e.passages.values() if p.file]
    templates = [n for n in folder.files if n.startswith(OVERRIDES) and n.endswith(".html")]
    files = [(layer, SETTINGS_FILE) for layer in folder.layers]
    for home, name in files + [(folder, name) for name in dict.fromkeys([*prose, *templates])]:
        for number, line in enumerate(home.text(name).split("\n"), 1):
            line = line.strip()
            if name == SETTINGS_FILE:
                if line.startswith("#"):
                    continue
                line = _TOML_ESCAPE.sub(lambda code: chr(int(code[1] or code[2], 16)), line)
            elif BULLET.match(line) and line[1:2].isspace():
                line = line[1:]
            yield Origin(home.shown(name)), "line", number, html.unescape(line)
    for table in (table for own in filing.inputs.tables.values() for table in own.values()):
        for word in ("text", "class", "industry group", *([] if table.spec.bulk else ["code"])):
            for column in table.columns_of(word):
                cells = table.frame[column]
                unusual = [cell for cell in cells.dropna().unique() if not str(cell).isascii()]
                for row, cell in cells[cells.isin(unusual)].items() if unusual else ():
                    yield table.column_place(column), "row", int(str(row)), cell


def _needs_another_font(character: str) -> bool:
    if character.isascii() or unicodedata.category(character) in ("Cf", "Zs", "Zl", "Zp"):
        return False
    # A letter can be put together from its accents.
    spellings = (character, unicodedata.normalize("NFD", character))
    return not _SELECTOR.match(character) and not any(map(typeface.has, spellings))


def _machine_has(character: str) -> bool:
    return bool(_fontconfig()) and _installed(f":charset={ord(character):x}")


def _own_characters(folder: Folder) -> set[int]:
    found: set[int] = set()
    for name, data in folder.files.items():
        if name.lower().endswith((".ttf", ".otf")):
            with suppress(Exception):  # the build reports a font that it cannot read
                found.update(TTFont(io.BytesIO(data), lazy=True).getBestCmap())
    return found


def _printed(filing: Filing) -> str:
    """All the text that prints. It is slow, so is asked only once a character is missing."""
    from reportgen.render.figure_writer import FigureWriter
    from reportgen.render.html.compose import Composer
    from reportgen.render.typesetting.chapters import compose_chapters

    chapters = compose_chapters(Composer(filing, FigureWriter()))
    sheets = (f"{sheet.html} {sheet.charts}" for chapter in chapters for sheet in chapter.sheets)
    return " ".join([filing.inputs.identity.watermark, *sheets])


def _named(character: str) -> str:
    private = unicodedata.category(character) == "Co"
    name = "a symbol of a font such as Wingdings" if private else unicodedata.name(character, "")
    code = f"U+{ord(character):04X}"
    return f"{code} ({name if private else name.lower()})" if name else code


def check_families(folder: Folder) -> list[Problem]:
    """Warnings of the fonts that the filing's stylesheets ask for in vain."""
    styles = [n for n in folder.files if n.startswith(OVERRIDES) and n.endswith(".css")]
    if not styles:
        return []
    import tinycss2

    supplied = set() if f"{OVERRIDES}style.css" in styles else {"filing serif"}
    asked = []
    for name in styles:
        with suppress(RecursionError):  # the build reports CSS that it cannot use
            for rule, declaration in _declarations(tinycss2.parse_stylesheet(folder.text(name))):
                if declaration.lower_name in ("font", "font-family"):
                    families = _families(declaration.value, declaration.lower_name == "font")
                    if rule == "font-face":
                        supplied.update(family.casefold() for family in families)
                    else:
                        asked.append(
                            (Origin(folder.shown(name), line=declaration.source_line), families)
                        )
    problems = Problems()
    for place, families in asked:
        lacking = []
        for family in families:  # those after the first that is found are never needed
            if family.casefold() in supplied | _NOT_A_NAME or not _fontconfig():
                break
            if _installed(re.sub(r"[-\\:,]", r"\\\g<0>", family)):
                break
            lacking.append(f'"{family}"')
        if lacking:
            cure = "Install it, or put its file in the folder and name it in @font-face."
            cause = f"this machine has no font {listing(lacking, 'or')}, so another takes its place"
            problems.warn(place, f"{cause}. {cure}", "missing_font")
    return problems.warnings


def _declarations(nodes: Iterable[Any], rule: str = "") -> Iterator[tuple[str, Any]]:
    """Each with the name of the @ rule that holds it, if one does."""
    import tinycss2

    for node in nodes:
        if node.type == "declaration":
            yield rule, node
        elif node.type in ("at-rule", "qualified-rule") and node.content:
            inside = tinycss2.parse_blocks_contents(node.content)
            yield from _declarations(inside, getattr(node, "lower_at_keyword", ""))


def _families(tokens: Sequence[Any], after_size: bool) -> list[str]:
    families: list[list[str]] = [[]]
    for token in tokens:
        size = token.type == "ident" and _SIZE.fullmatch(token.lower_value)
        if token.type == "function":  # var() is known only when the page is set
            return []
        if token.type in ("dimension", "percentage", "number") or (after_size and size):
            families, after_size = [[]], False
        elif token == ",":
            families.append([])
        elif token.type == "string" or (token.type == "ident" and token.lower_value != "normal"):
            families[-1].append(token.value)
    return [] if after_size else [" ".join(words) for words in families if any(words)]
