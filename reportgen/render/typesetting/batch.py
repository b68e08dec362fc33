"""A few sheets, with all that is needed to typeset them apart from the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from reportgen.render.typesetting.elements import Element

if TYPE_CHECKING:  # which would bring NumPy into every worker
    from reportgen.render.charts.chart_data import Chart

RUNS = ' class="runs"'


@dataclass(frozen=True)
class Batch:
    """A few sheets as one HTML document, with its style, charts and files."""

    html: str
    stylesheet: str
    charts: dict[str, "Chart"] = field(default_factory=dict)
    # The filing's own images and fonts that the batch names.
    files: dict[str, bytes] = field(default_factory=dict)
    # The filing's own templates and stylesheets that shape it.
    own_templates: tuple[str, ...] = ()
    # Laid out by our own templates and stylesheet alone, though perhaps in other colours.
    stock: bool = False
    # Only its page breaks are wanted, so no chart is drawn and no PDF is written.
    counting: bool = False
    # Its pages are marked, and come with their structure.
    tagged: bool = False

    @property
    def may_repeat(self) -> bool:
        """Whether to try `repeated`, which gains only on tables of runs."""
        plain = not self.tagged and ' shares"' not in self.html
        return self.stock and plain and RUNS in self.html


class TypesetPage(NamedTuple):
    """One PDF page of a typeset batch."""

    # The position of its sheet in the batch.
    sheet: int
    # The markers of the rows on it, if it continues a sheet.
    markers: list[int]
    # A hash of what it draws.
    content: str
    faults: list[str]
    # One of the filing's own, which may be in colours that PDF/A does not allow.
    has_picture: bool
    # A hash of its words and pictures alone.
    words: str = ""
    # If it is tagged: its elements, and why it is not accessible, with {} for its number.
    structure: Sequence[Element] = ()
    barriers: Sequence[str] = ()


@dataclass(frozen=True)
class TypesetBatch:
    """A batch as a PDF, with what was found on each page."""

    pdf: bytes
    typeset_pages: list[TypesetPage]
    # What WeasyPrint logged, and would otherwise have passed over.
    complaints: list[str]
