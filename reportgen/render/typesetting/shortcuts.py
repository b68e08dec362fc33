"""Spares WeasyPrint work that it would do over and over. No byte of a PDF changes."""

import copy
import re
from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from tinyhtml5 import inputstream
from weasyprint import css
from weasyprint.pdf import fonts
from weasyprint.text.ffi import ffi, gobject, pango
from weasyprint.text.line_break import Layout

_set_up, _find_styles = Layout.setup, css.find_style_attributes
_STYLE_ATTRIBUTE = 1, 0, 0  # its specificity
# All that `_set_up` reads of a style.
_font_of = itemgetter(
    *("font_family", "font_style", "font_stretch", "font_weight", "font_size", "font_kerning"),
    *("font_variant_ligatures", "font_variant_position", "font_variant_caps"),
    *("font_variant_numeric", "font_variant_alternates", "font_variant_east_asian"),
    *("font_feature_settings", "font_variation_settings", "font_language_override"),
    *("lang", "direction", "text_decoration_line"),
)


def _set_up_from_model(layout: Any, style: Any) -> None:
    """Pango is set up once for each font, and not twice for each piece of text or chart letter."""
    models, font = vars(style.font_config).setdefault("models", {}), repr(_font_of(style))
    if font not in models:
        _set_up(model := Layout.__new__(Layout), style)
        models[font] = vars(model) | {"style": None}
    own = ffi.gc(pango.pango_layout_copy(models[font]["layout"]), gobject.g_object_unref)
    vars(layout).update(models[font], style=style, layout=own)


def _find_shared_styles(*arguments: Any) -> Iterator[tuple[Any, ...]]:
    """Elements share a computed style only if their style attributes are the very same object."""
    first: dict[str, Any] = {}
    for specificity, element, declarations, base_url in _find_styles(*arguments):
        if specificity == _STYLE_ATTRIBUTE:
            declarations = first.setdefault(element.get("style"), declarations)
        yield specificity, element, declarations, base_url


def _new_array(kind: str, *items: Any) -> Any:
    """An array of each new length is a new C type, which is slow to parse."""
    return ffi.new("hb_codepoint_t[]" if kind.startswith("hb_codepoint_t[") else kind, *items)


class _Patterns(dict[tuple[Any, bool], re.Pattern[str]]):
    """The HTML parser files its patterns under the wrong key, and so never finds one again."""

    def __missing__(self, key: tuple[Any, bool]) -> re.Pattern[str]:
        characters, among = key
        self[key] = re.compile(f"[{'' if among else '^'}{re.escape(''.join(characters))}]+")
        return self[key]


def install() -> None:
    ffi.cdef("PangoLayout * pango_layout_copy (PangoLayout *src);", override=True)
    Layout.setup = _set_up_from_model
    css.find_style_attributes = _find_shared_styles
    fonts.ffi = copy.copy(ffi)
    fonts.ffi.new = _new_array
    inputstream.characters_until_regex = _Patterns()
