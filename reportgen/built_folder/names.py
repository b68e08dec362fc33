"""What the files of a built folder are called."""

import re
from collections.abc import Collection

MANIFEST = "manifest.json"
FIGURES = "figures.csv"
FILING_PDF = "filing.pdf"
WORKBOOK, REVIEW = "workbook.xlsx", "review.html"
INPUTS, EXHIBITS, VOLUMES = "inputs", "exhibits", "volumes"
# Among its inputs: what it took from earlier filings, so that it can be recalculated alone.
EARLIER_FIGURES = "earlier_figures.csv"
# The built folder within an amendment.
AMENDED = "amended"

_RESERVED_BY_WINDOWS = re.compile(r"aux|con|nul|prn|(com|lpt)\d", re.IGNORECASE)


def exhibit_pdf(id: str) -> str:
    return f"{EXHIBITS}/{id}{'-exhibit' * bool(_RESERVED_BY_WINDOWS.fullmatch(id))}.pdf"


def with_pages(names: Collection[str]) -> list[str]:
    """The files that have each page once: the whole filing, or else its exhibits."""
    exhibits = [name for name in names if name.rpartition("/")[0] == EXHIBITS]
    return [FILING_PDF] if FILING_PDF in names else exhibits
