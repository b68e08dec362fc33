"""The structure of a tagged page, as plain data that the cache can keep."""

from typing import Any, NotRequired, TypedDict


class Element(TypedDict):
    """A heading, paragraph, cell or other part of one page."""

    # A standard structure type of PDF, such as H1 or TD.
    role: str
    # In reading order. A number is the MCID of something that the page draws.
    kids: list["Element | int"]
    alt: NotRequired[str]
    # PDF's own names for them. A value that is text is a name, with its slash.
    attributes: NotRequired[dict[str, Any]]
    # Positions among the page's annotations.
    links: NotRequired[list[int]]


def element(role: str, parent: Element | None = None) -> Element:
    """A new element, as the last of its parent's."""
    made = Element(role=role, kids=[])
    if parent:
        parent["kids"].append(made)
    return made


def without_empty(kids: list[Element | int]) -> list[Any]:
    """These, less the elements that hold nothing. A blank cell stays, to keep the columns."""
    for kid in kids:
        if not isinstance(kid, int):
            kid["kids"] = without_empty(kid["kids"])
    return [k for k in kids if isinstance(k, int) or k["kids"] or "links" in k or k["role"] == "TD"]


class Grid:
    """Gathers a table's cells, which may come a line at a time, and with the blank ones missing."""

    def __init__(self, table: Element) -> None:
        self._table = table
        self._rows: dict[object, dict[int, tuple[Element, int, int, bool, int]]] = {}

    def cell(
        self, row: object, column: int, span: int, heads: bool, stub: int, down: int = 1
    ) -> Element:
        """The cell at this place. It `heads` its column, or names its row if within the `stub`."""
        cells = self._rows.setdefault(row, {})
        return cells.setdefault(column, (element("TD"), span, down, heads, stub))[0]

    def finish(self) -> None:
        """Gives the table its rows, each with every column."""
        ends = (at + cell[1] for cells in self._rows.values() for at, cell in cells.items())
        count, covered = max(ends, default=0), set[tuple[int, int]]()
        for y, cells in enumerate(self._rows.values()):
            row = element("TR", self._table)
            for x in range(count):
                if x in cells:
                    cell, span, down, heads, stub = cells[x]
                    down = min(down, len(self._rows) - y)
                    covered.update((y + i, x + j) for i in range(down) for j in range(span))
                    # In a table of words alone, the first column names the rows.
                    names_row = x < (stub if stub < count else 1)
                    _describe(cell, "/Column" if heads else "/Row" if names_row else "", span, down)
                    row["kids"].append(cell)
                elif (y, x) not in covered:
                    element("TD", row)


def _describe(cell: Element, scope: str, span: int, down: int) -> None:
    attributes: dict[str, Any] = {k: n for k, n in (("ColSpan", span), ("RowSpan", down)) if n > 1}
    if scope and without_empty(cell["kids"]):
        cell["role"], attributes["Scope"] = "TH", scope
    if attributes:
        cell["attributes"] = {"O": "/Table", **attributes}
