"""Whether a table makes a triangle, and whether the exhibit's settings suit it."""

from collections.abc import Iterator

from reportgen.exhibits.development.inputs import Development
from reportgen.exhibits.development.loss_run import LossRun, triangle_of, written
from reportgen.exhibits.exhibit import Exhibit
from reportgen.origins import Origin
from reportgen.problems import counted, numbered
from reportgen.reading.triangles.triangle import Triangle, is_month_end


def checked_triangle(exhibit: Exhibit[Development]) -> Triangle:
    """The exhibit's triangle, or InputError. Notes for the page what `valued` leaves out."""
    settings, table = exhibit.settings, exhibit.tables["triangle"]
    triangle = triangle_of(table, settings.calendar(exhibit.filing))
    for place, cause in list(_unsuited(exhibit, triangle)) or triangle.faults():
        exhibit.problems.error(place, cause)
    exhibit.stop_if_wrong()
    day = triangle.valuation_date
    if settings.valued and settings.valued != day:
        exhibit.problems.error(
            exhibit.place("valued"),
            f"{table.place} has no valuation at {written(settings.valued)}. The last before it is "
            f"at {written(day)}. Correct this date, or bring the table up to date.",
        )
    exhibit.stop_if_wrong()
    doubts = triangle.doubts(exhibit.id) if isinstance(triangle, LossRun) else ()
    for place, cause in (*doubts, *_uneven_sums(exhibit, triangle)):
        exhibit.problems.warn(place, cause, "odd_rows")
    if triangle.taken_as_zero:
        exhibit.problems.warn(
            table.place,
            f"it has no amount for {triangle.named(triangle.taken_as_zero)}, so nothing is taken "
            "to have happened then. Check that no row is missing.",
            "quiet_period",
        )
    if triangle.left_out or table.spec.bulk or settings.valued:
        later = counted(triangle.left_out, "later row" if triangle.is_long else "later cell")
        left_out = f", and {later} {'is' if triangle.left_out == 1 else 'are'} left out"
        note = f"It is valued at {written(day)}{left_out * bool(triangle.left_out)}."
        exhibit.table_notes["triangle"] = note
    return triangle


def _unsuited(exhibit: Exhibit[Development], triangle: Triangle) -> Iterator[tuple[Origin, str]]:
    settings, table = exhibit.settings, triangle.table
    counts = settings.amounts == "claims"
    if settings.incremental and triangle.of_links:
        cause = f"{table.place} has link ratios, which are never incremental. Delete this."
        yield exhibit.place("incremental"), cause
    if settings.limit and counts:
        cause = "a count of claims is not limited in dollars. Delete this, or count dollars."
        yield exhibit.place("limit"), cause
    if not isinstance(triangle, LossRun):
        if counts and table.source.settings.scale not in (None, 1):
            cause = f"it multiplies amounts of money, and {exhibit.id} counts claims. Delete this."
            yield table.source.place("scale"), cause
        return
    if settings.incremental:
        cause = f"{table.place} is a loss run, whose dates say how to add it up. Delete this."
        yield exhibit.place("incremental"), cause
    last = triangle.run.valued
    if not settings.valued and (triangle.run.by_transaction or not is_month_end(last)):
        yield (
            exhibit.place("valued"),
            f"this setting is missing. The last row of {table.place} is dated {written(last)}, "
            "which does not tell when the claims were valued. Add it, as in valued = 2025-12-31.",
        )


def _uneven_sums(exhibit: Exhibit[Development], triangle: Triangle) -> Iterator[tuple[Origin, str]]:
    """A group's triangle would fall or leap where one of its companies lacks a row."""
    table = triangle.table
    if not table.added or table.spec.bulk or exhibit.settings.incremental:
        return
    first: dict[int, list[int]] = {}
    for (year, age), cell in sorted(triangle.cells.items()):
        rows = table.added.get(cell.row.number, [cell.row.number]) if cell.row else []
        if len(first.setdefault(year, rows)) != len(rows):
            yield (
                cell.place,
                f"{year} at {age} months adds {counted(len(rows), 'row')}, where its first age "
                f"adds {len(first[year])}: {numbered('row', first[year])}. Is a row missing?",
            )
            return
