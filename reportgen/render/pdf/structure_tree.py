"""The structure tree of a bound PDF: made from its pages' own, and read back into them."""

from collections.abc import Sequence
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Pdf

from reportgen.render.typesetting.elements import Element


class StructureTree:
    """Gathers the pages' elements, in a section for each chapter."""

    def __init__(self, pdf: Pdf) -> None:
        self._pdf = pdf
        self._root = pdf.make_indirect(Dictionary(Type=Name.StructTreeRoot))
        self._document = self._group("/Document", self._root)
        self._root.K = self._document
        # The parent tree: for a page, the owner of each MCID; for a link, its owner.
        self._owners: list[pikepdf.Object] = []
        self._attributes: dict[str, pikepdf.Object] = {}
        # The levels of the headings that are open, as they were typed.
        self._headings: list[str] = []

    def _group(self, role: str, parent: pikepdf.Object) -> pikepdf.Object:
        return self._pdf.make_indirect(Dictionary(S=Name(role), P=parent, K=Array()))

    def begin_section(self, title: str) -> None:
        self._section, self._headings = self._group("/Sect", self._document), []
        self._section.T = title
        self._document.K.append(self._section)

    def add_page(
        self,
        page: pikepdf.Page,
        elements: Sequence[Element],
        links: Sequence[pikepdf.Object | None],
    ) -> None:
        """`links` are the annotations that the page was made with, or None for each that went."""
        self._page, self._links, self._marks = page.obj, links, dict[int, pikepdf.Object]()
        self._section.K.extend([self._element(own, self._section) for own in elements])
        marks = Array([self._marks.get(at) for at in range(max(self._marks, default=-1) + 1)])
        page.obj.StructParents = self._key(self._pdf.make_indirect(marks))
        page.obj.Tabs = Name.S

    def finish(self) -> None:
        numbers = Array([item for pair in enumerate(self._owners) for item in pair])
        self._root.ParentTree = self._pdf.make_indirect(Dictionary(Nums=numbers))
        self._root.ParentTreeNextKey = len(self._owners)
        self._pdf.Root.StructTreeRoot = self._root
        self._pdf.Root.MarkInfo = Dictionary(Marked=True)
        self._pdf.Root.ViewerPreferences = Dictionary(DisplayDocTitle=True)

    def _key(self, owner: pikepdf.Object) -> int:
        self._owners.append(owner)
        return len(self._owners) - 1

    def _heading(self, role: str) -> str:
        """A file may begin anywhere, and prose may skip a level. No heading here skips one."""
        self._headings = [*(above for above in self._headings if above < role), role]
        return f"H{len(self._headings)}"

    def _element(self, element: Element, parent: pikepdf.Object) -> pikepdf.Object:
        role = element["role"]
        links = [link for at in element.get("links", ()) if (link := self._links[at]) is not None]
        if role[1:].isdecimal():
            role = self._heading(role)
        elif role == "Link" and not links:
            role = "Span"
        made = self._pdf.make_indirect(Dictionary(S=Name(f"/{role}"), P=parent, Pg=self._page))
        kids: list[Any] = []
        for kid in element["kids"]:
            if isinstance(kid, int):
                self._marks[kid] = made
            kids.append(kid if isinstance(kid, int) else self._element(kid, made))
        for link in links:
            link.StructParent = self._key(made)
            kids.append(Dictionary(Type=Name.OBJR, Obj=link))
        if kids:
            made.K = kids[0] if len(kids) == 1 else Array(kids)
        if "alt" in element:
            made.Alt = element["alt"]
        if "attributes" in element:
            made.A = self._shared(element["attributes"])
        return made

    def _shared(self, attributes: dict[str, Any]) -> pikepdf.Object:
        if (key := repr(attributes)) not in self._attributes:
            named = {f"/{k}": Name(v) if isinstance(v, str) else v for k, v in attributes.items()}
            self._attributes[key] = self._pdf.make_indirect(Dictionary(named))
        return self._attributes[key]


def read_page(pdf: Pdf, page: pikepdf.Page) -> list[Element]:
    """The elements of a page that `StructureTree` bound."""
    sections = pdf.Root.StructTreeRoot.K.K.as_list()
    tops = (top for section in sections for top in section.K.as_list())
    links = [link.objgen for link in page.obj.get("/Annots", Array()).as_list()]
    return [_read(top, links) for top in tops if top.Pg.objgen == page.obj.objgen]


def _read(made: Any, links: list[tuple[int, int]]) -> Element:
    element, held = Element(role=str(made.S)[1:], kids=[]), made.get("/K", Array())
    for kid in held.as_list() if isinstance(held, Array) else [held]:
        if not isinstance(kid, int) and "/Obj" in kid:
            element.setdefault("links", []).append(links.index(kid.Obj.objgen))
        else:
            element["kids"].append(kid if isinstance(kid, int) else _read(kid, links))
    if "/Alt" in made:
        element["alt"] = str(made.Alt)
    if "/A" in made:
        element["attributes"] = {key[1:]: _plain(value) for key, value in made.A.items()}
    return element


def _plain(value: Any) -> object:
    if isinstance(value, Array):
        return list(value.as_list())
    return value if isinstance(value, int) else str(value)
