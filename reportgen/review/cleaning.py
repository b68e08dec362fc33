"""What a filing's own templates may put in the page: words, tables and drawings."""

import re

import nh3

_SHAPES = {"svg", "g", "path", "rect", "circle", "ellipse", "line", "polyline", "polygon", "text"}
_GEOMETRY = {
    *("viewBox", "d", "x", "y", "x1", "y1", "x2", "y2", "cx", "cy", "r", "rx", "ry", "points"),
    *("fill", "fill-opacity", "stroke", "stroke-width", "transform", "text-anchor", "font-size"),
}
_TAGS = {*nh3.ALLOWED_TAGS, "section", "tfoot", "address", *_SHAPES} - {"area", "map", "nav"}
_ATTRIBUTES = {
    # No id or name, by which an element could pass for one of the page's own.
    "*": {"class", "style", "title", "lang", "dir", "align", "width", "height", "data-figure"},
    "a": {"href", "data-to"},
    "img": {"src", "alt"},
    "col": {"span"},
    "ol": {"start", "type"},
    "td": {"colspan", "rowspan"},
    "th": {"colspan", "rowspan", "scope"},
    **dict.fromkeys(_SHAPES, _GEOMETRY),
}
_STYLE = re.compile(r"<style[^<>]*>([^<]*)</style>", re.IGNORECASE)


def _attribute(tag: str, name: str, value: str) -> str | None:
    if name == "class":
        return " ".join(word for word in value.split() if not word.startswith("review-"))
    if name == "href" and not value.startswith(("#", "http://", "https://", "mailto:")):
        return None
    return value


def cleaned(html: str) -> str:
    return nh3.clean(
        html,
        tags=_TAGS,
        attributes=_ATTRIBUTES,
        attribute_filter=_attribute,
        url_schemes={"http", "https", "mailto", "data"},
        link_rel=None,
    )


def styles_in(html: str) -> list[str]:
    """The CSS that `cleaned` takes out."""
    return _STYLE.findall(html)
