"""Marks what a page draws, and reads its structure from the laid-out boxes.

WeasyPrint's own tags follow the boxes too closely: running heads are content, rules under words
are artifacts within content, and a row that is one run of text has no cells.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import unquote

import pydyf
from weasyprint.formatting_structure import boxes

from reportgen.render.typesetting.elements import Element, Grid, element, without_empty

_BLOCKS = {f"h{n}": f"H{n}" for n in range(1, 7)} | {"p": "P", "blockquote": "BlockQuote"}
# The contents are set as a table, but are none.
_CONTENTS = {"table": "TOC", "tr": "TOCI", "td": "Reference"}
_CHANGES = {"del": "deleted", "s": "deleted", "ins": "inserted"}
_POINTS = 0.75  # to a pixel


@dataclass(frozen=True)
class _Place:
    """Where in the structure a box stands."""

    parent: Element
    # The box of the lines around it, whose words make a paragraph if nothing else holds them.
    block: Any = None
    grid: Grid | None = None
    # The row of that table, and how many of its columns name the rows.
    row: object = None
    stub: int = 0
    items: Element | None = None
    in_contents: bool = False
    # Links of a whole row, which its first cell takes.
    row_links: list[Any] = field(default_factory=list)


class PageTagger:
    """Stands in for the painting of one page. Afterwards it has the page's structure."""

    def __init__(self, page: Any) -> None:
        self.structure: list[Element] = []
        # Why the page is not accessible: each a cause, with {} for the page's number.
        self.barriers: list[str] = []
        self._page, self._paint = page, page.paint
        self._marks: dict[Any, int] = {}
        self._margins: dict[Any, str] = {}
        self._marking = False
        self._made: dict[object, Element] = {}
        self._grids: dict[object, Grid] = {}
        # WeasyPrint would make one more link of every box within a link.
        links = [link for link in page.links if link[3].element_tag in ("a", "img")]
        inner = {child for *_, box in links for child in getattr(box, "children", ())}
        page.links = [link for link in links if link[3] not in inner or link[3].element_tag != "a"]
        page.paint = self._paint_and_read

    def _paint_and_read(self, stream: Any, scale: float) -> None:
        children = self._page._page_box.children
        for margin in (box for box in children if isinstance(box, boxes.MarginBox)):
            kind = "/Header" if "top" in margin.at_keyword else "/Footer"
            for box in margin.descendants():
                self._margins[box] = kind
                self._check_opaque(box)
        _space_lines(self._page._page_box)
        self._stream, stream.marked, stream.artifact = stream, self._marked, self._artifact
        self._paint(stream, scale)
        linked = [link[3] for link in self._page.links if link[3].link_annotation]
        self._links = {box: at for at, box in enumerate(linked)}
        root = element("Sect")
        for child in children:
            if child not in self._margins:
                self._walk(child, _Place(root))
        for grid in self._grids.values():
            grid.finish()
        self.structure = without_empty(root["kids"])

    @contextmanager
    def _sequence(self, tag: str, **properties: object) -> Iterator[None]:
        if self._marking:  # an underline belongs to its words
            yield
            return
        self._marking = True
        self._stream.begin_marked_content(tag, pydyf.Dictionary(properties) if properties else None)
        yield
        self._stream.end_marked_content()
        self._marking = False

    def _artifact(self) -> Any:
        return self._sequence("Artifact")

    def _marked(self, box: Any, tag: str) -> Any:
        if box in self._margins:
            return self._sequence("Artifact", Type="/Pagination", Subtype=self._margins[box])
        if isinstance(box, boxes.TextBox) and not box.text.strip():
            return self._artifact()
        return self._sequence(tag, MCID=self._marks.setdefault(box, len(self._marks)))

    def _check_opaque(self, box: Any) -> None:
        if box.style["opacity"] < 1:  # it is drawn apart from the page, where no mark reaches
            self.barriers.append(
                "something on page {} has an opacity, and cannot be tagged. "
                "Give it a lighter colour instead."
            )

    def _once(self, key: object, parent: Element, role: str) -> Element:
        """The element for `key`. One element of HTML may be laid out as several boxes."""
        if key not in self._made:
            self._made[key] = element(role, parent)
        return self._made[key]

    def _holder(self, place: _Place) -> Element:
        """What words are put in: their own paragraph, if they stand in none."""
        if place.parent["role"] in ("Sect", "BlockQuote", "TOC", "TOCI"):
            return self._once(place.block, place.parent, "P")
        return place.parent

    def _walk(self, box: Any, place: _Place) -> None:
        box = getattr(box, "_box", box)  # an absolutely placed box hides behind a placeholder
        if isinstance(box, boxes.TextBox):
            if box in self._marks:
                self._holder(place)["kids"].append(self._marks[box])
            return
        self._check_opaque(box)
        if isinstance(box, boxes.BlockBox) and (place.block is None or box.is_in_normal_flow()):
            place = replace(place, block=box)
        if box.element is not None and not isinstance(box, boxes.LineBox):
            place = self._enter(box, place)
        if isinstance(box, boxes.ReplacedBox) and box in self._marks:
            self._picture(box, place.parent)
        for child in getattr(box, "children", ()):
            self._walk(child, place)

    def _enter(self, box: Any, place: _Place) -> _Place:
        """The place of a box's children."""
        tag, source = box.element_tag, box.element
        if box in self._links:
            self._describe_link(box)
            if place.grid and source.find("*[@data-cell]") is not None:
                return replace(place, row_links=[box])
            place = replace(place, parent=self._link(box, self._holder(place)))
        if tag in _BLOCKS:
            return replace(place, parent=self._once(source, place.parent, _BLOCKS[tag]))
        if tag in _CHANGES:
            change = self._once(source, self._holder(place), "Span")
            change["alt"] = f"{_CHANGES[tag]}: {_words(source)}"
            return replace(place, parent=change)
        if tag in _CONTENTS and (place.in_contents or source.get("class") == "contents"):
            entry = self._once(source, place.parent, _CONTENTS[tag])
            return replace(place, parent=entry, in_contents=True)
        return self._in_list(box, place) or self._in_table(box, place) or place

    def _in_list(self, box: Any, place: _Place) -> _Place | None:
        tag, source = box.element_tag, box.element
        if tag in ("ul", "ol"):
            items = self._once(source, place.parent, "L")
            numbering = "/Decimal" if tag == "ol" else "/Disc"
            items["attributes"] = {"O": "/List", "ListNumbering": numbering}
            return replace(place, items=items)
        if tag == "li" and place.items:
            item = self._once(source, place.items, "LI")
            self._once((source, "label"), item, "Lbl")
            return replace(place, parent=self._once((source, "body"), item, "LBody"))
        if tag == "li::marker" and (source, "label") in self._made:
            return replace(place, parent=self._made[source, "label"])
        return None

    def _in_table(self, box: Any, place: _Place) -> _Place | None:
        tag, source = box.element_tag, box.element
        of_runs = "data-widths" in source.attrib
        if (tag == "table" and isinstance(box, boxes.TableBox)) or (of_runs and tag != "td"):
            if source not in self._grids:
                self._grids[source] = Grid(element("Table", place.parent))
            stub = source.get("data-stub", "")
            stubs = int(stub) if stub.isdecimal() else 0
            return replace(place, grid=self._grids[source], stub=stubs)
        if place.grid is None:
            return None
        if isinstance(box, boxes.TableRowBox):
            return replace(place, row=box)
        if isinstance(box, boxes.TableCellBox) and tag in ("td", "th") and not of_runs:
            heads = tag == "th" and source.get("scope") != "row"
            stub = box.grid_x + 1 if tag == "th" else place.stub
            cell = place.grid.cell(place.row, box.grid_x, box.colspan, heads, stub, box.rowspan)
            return replace(place, parent=cell)
        if found := re.fullmatch(r"(\d+) (\d+) (\d+) ([01]) (\d+)", source.get("data-cell", "")):
            row, column, span, head, stubs = map(int, found.groups())
            cell = place.grid.cell(row, column, span, bool(head), stubs)
            parent = self._link(place.row_links.pop(), cell) if place.row_links else cell
            return replace(place, parent=parent)
        return None

    def _link(self, box: Any, parent: Element) -> Element:
        link = parent if parent["role"] == "Link" else self._once(box.element, parent, "Link")
        link.setdefault("links", []).append(self._links[box])
        return link

    def _describe_link(self, box: Any) -> None:
        address = unquote(self._page.links[self._links[box]][1])
        target = address.replace("page:", "page ", 1) if address.startswith("page:") else address
        words = _words(box.element)
        said = words.casefold() in target.casefold()
        box.link_annotation["Contents"] = pydyf.String(target if said else f"{words} ({target})")

    def _picture(self, box: Any, parent: Element) -> None:
        figure = element("Figure", parent)
        figure["kids"].append(self._marks[box])
        left, top = box.content_box_x(), self._page.height - box.content_box_y()
        sides = left, top - box.height, left + box.width, top
        figure["attributes"] = {"O": "/Layout", "BBox": [round(side * _POINTS) for side in sides]}
        source = box.element
        if alt := (source.get("alt") or source.findtext("{*}title") or "").strip():
            figure["alt"] = alt
            return
        file = unquote(source.get("src", "data:"))
        name = "a picture" if file.startswith("data:") else f'the picture "{file}"'
        self.barriers.append(
            f"{name} on page {{}} has no description. "
            "Say what it shows, as in ![Losses fell each year](losses.png)."
        )


def _space_lines(box: Any) -> None:
    """Draws the space at which a line broke, or two words would be read as one."""
    children = getattr(getattr(box, "_box", box), "children", ())
    for line in children[:-1]:
        if isinstance(line, boxes.LineBox):
            texts = [own for own in line.descendants() if isinstance(own, boxes.TextBox)]
            if texts and not texts[-1].pango_layout.text.endswith((" ", "-", "–", "/")):
                texts[-1].pango_layout.text += " "
    for child in children:
        _space_lines(child)


def _words(source: Any) -> str:
    return " ".join("".join(source.itertext()).split())
