"""`diff`: what changed between two filings, and why."""

import csv
import re
import zipfile
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import overload

import pandas as pd

from reportgen.built import publishing
from reportgen.commands.folders import StrPath, named_folder
from reportgen.compare.attribution.swaps import Contribution
from reportgen.compare.changes.figures import Change
from reportgen.compare.comparison import Comparison, compare
from reportgen.compare.packages import exports
from reportgen.compare.packages.alternatives import Outcome
from reportgen.compare.sides import open_side
from reportgen.garbage import collector_paused
from reportgen.problems import InputError
from reportgen.workbook.saving import MADE, new_workbook


class Diff:
    """Two filings compared. `changes` has a row for each change; `why`, for each cause of one."""

    def __init__(self, comparison: Comparison, warnings: Collection[str] = ()) -> None:
        self._comparison = comparison
        # Those that a what-if's changes bring.
        self.warnings = list(warnings)
        self.changes = pd.DataFrame(map(Change.as_row, comparison.changes), columns=Change._fields)
        attribution = comparison.attribution
        parts = attribution.parts if attribution else []
        self.why = pd.DataFrame(parts, columns=Contribution._fields)
        self.why_figure = attribution.id if attribution else None
        # Of the last `to_pdf`: the volumes written beside it, or why none could be.
        self.volumes: list[Path] = []
        self.pdf_warnings: list[str] = []

    @property
    def differs(self) -> bool:
        return bool(self._comparison.changes)

    @overload
    def to_csv(self) -> str: ...
    @overload
    def to_csv(self, path: StrPath) -> None: ...
    def to_csv(self, path: StrPath | None = None) -> str | None:
        """The text; or with `path` a file, whose byte order mark tells Excel that it is UTF-8."""
        data = exports.as_csv_file(self._comparison)
        if path is None:
            return data.decode("utf-8-sig")
        publishing.replace_file(self._target(path, ".csv"), data)
        return None

    def to_json(self) -> str:
        return exports.as_json(self._comparison)

    def to_xlsx(self, path: StrPath) -> None:
        target = self._target(path, ".xlsx")
        publishing.replace_file(target, exports.as_xlsx(self._comparison, new_workbook))

    def to_pdf(self, path: StrPath, *, jobs: int | None = None) -> None:
        """A summary, a waterfall chart, and the changed pages with old values struck out."""
        from reportgen.compare.packages.redline import redline
        from reportgen.render.pdf.volumes import volume_names
        from reportgen.render.typesetting.cache import Cache
        from reportgen.render.typesetting.typesetter import Typesetter

        target = self._target(path, ".pdf")
        with Typesetter(Cache(None), jobs) as typesetter, collector_paused():
            made = redline(self._comparison, typesetter)
        names = volume_names(f"{target.stem}-", len(made.volumes))
        volumes = [self._target(target.with_name(name), ".pdf") for name in names]
        for file, data in zip([target, *volumes], [made.whole, *made.volumes], strict=True):
            publishing.replace_file(file, data)
        # An earlier comparison's further volumes would be taken for part of this one.
        earlier = re.compile(rf"{re.escape(target.stem)}-volume-\d+\.pdf")
        with publishing.reporting(target):
            for file in [f for f in target.parent.iterdir() if earlier.fullmatch(f.name)]:
                if file.name not in names and _is_a_comparison(file):
                    file.unlink()
        self.volumes = volumes
        self.pdf_warnings = [f"{target}: {warning}" for warning in made.warnings]

    def to_html(self, path: StrPath, *, jobs: int | None = None) -> None:
        """The review page, with the summary, and old values beside the new. It needs no Pango.

        It is made in one process, whatever `jobs` says.
        """
        from reportgen.review.making import review_comparison

        target = self._target(path, ".html")
        with collector_paused():
            publishing.replace_file(target, review_comparison(self._comparison).as_html())

    def _target(self, path: StrPath, suffix: str) -> Path:
        return target_file(path, suffix, self._comparison.old.path, self._comparison.new.path)


def target_file(path: StrPath, suffix: str, *filings: Path) -> Path:
    """Where a comparison may be written: outside its filings, and over nothing but another."""
    target = Path(path)
    if target.suffix.lower() != suffix:
        raise InputError.at(target, f"the name must end in {suffix}.")
    publishing.require_outside(target, *filings)
    if target.exists() and not _is_a_comparison(target):
        cause = "this exists, and is not a comparison as reportgen left it. Choose another name."
        raise InputError.at(target, cause)
    return target


def _is_a_comparison(file: Path) -> bool:
    """Only an earlier comparison that no one has saved since, or an empty file, is replaced."""
    import pikepdf

    with suppress(
        OSError, KeyError, csv.Error, zipfile.BadZipFile, pikepdf.PdfError, pikepdf.PasswordError
    ):
        if file.is_file() and not file.stat().st_size:
            return True
        if file.suffix.lower() == ".csv":
            data = file.read_bytes()
            heads = next(csv.reader([data.decode("utf-8-sig", "replace").partition("\n")[0]]))
            summary = [*exports.SUMMARY_FIELDS, *heads[len(exports.SUMMARY_FIELDS) :]]
            kinds = Change._fields, Outcome._fields, summary
            return any(exports.is_csv_file(data, header) for header in kinds)
        if file.suffix.lower() == ".html":
            from reportgen.review.document import is_unchanged

            return is_unchanged(file, "comparison")
        if file.suffix.lower() == ".xlsx":
            with zipfile.ZipFile(file) as archive:
                properties = archive.read("docProps/core.xml").decode(errors="replace")
            return exports.TITLE in properties and properties.count(MADE.date().isoformat()) == 2
        with pikepdf.open(file) as pdf:
            title = str(pdf.docinfo.get("/Title", ""))
            return title.endswith(exports.TITLE) and "/ModDate" not in pdf.docinfo
    return False


def diff(
    old: StrPath,
    new: StrPath,
    *,
    why: str | None = None,
    exhibits: Collection[str] = (),
    threshold: str | None = None,
) -> Diff:
    """Compare two input or built folders.

    `why` is the figure whose change is split, by default the first headline that moved.
    `threshold` leaves out figures that moved less than a size such as "0.01" or "2%".
    """
    with collector_paused():
        before = open_side(named_folder(old))
        after = open_side(named_folder(new), before)
        return Diff(compare(before, after, why, exhibits, threshold))
