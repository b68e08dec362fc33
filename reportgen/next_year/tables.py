"""Next year's tables, with their titles, notes and extra columns left as they were."""

from dataclasses import dataclass, field
from typing import Any

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.registry import TYPES
from reportgen.filing.filing import Filing
from reportgen.filing.inputs.assembly import table_name
from reportgen.filing.tie_out import EXPECTED
from reportgen.next_year.csv_writer import without_workbook, write_csv, write_like
from reportgen.next_year.history import history_note, with_approved_change
from reportgen.next_year.links import Links
from reportgen.next_year.own_settings import of_method
from reportgen.next_year.plan import Plan, PlannedRow
from reportgen.next_year.planning import plan_table
from reportgen.next_year.settings import CARRIED, PROPOSED
from reportgen.next_year.triangles import triangle_in, triangle_note
from reportgen.next_year.xlsx.book import edit_workbooks
from reportgen.next_year.xlsx.package import is_editable
from reportgen.origins import Origin
from reportgen.problems import Problems, listing
from reportgen.reading.folder.files import Folder
from reportgen.reading.headers.columns import TableSpec
from reportgen.reading.settings.source import source_files
from reportgen.reading.tables.finder import TableFinder
from reportgen.reading.tables.layout import find_layout
from reportgen.reading.tables.table import Table
from reportgen.reading.tables.unread import TEXT_TABLES
from reportgen.reading.triangles.columns import is_triangle
from reportgen.reading.values.cells import normal
from reportgen.reading.values.units import Unit

_LAST_FIGURES = "These are the last filing's figures. Replace or delete them."


@dataclass
class RolledFiles:
    """Every file of the folder, and notes by place."""

    files: dict[str, bytes]
    review: dict[str, str] = field(default_factory=dict)
    not_kept: dict[str, str] = field(default_factory=dict)


def roll_tables(filing: Filing, links: Links) -> RolledFiles:
    folder = filing.inputs.folder
    finder = TableFinder(folder, Problems())
    rolled = RolledFiles(dict(folder.own))
    by_file: dict[str, dict[str, Plan]] = {}
    tables: dict[str, Table] = {}
    notes: dict[Origin, str] = {}
    extracts = source_files(folder.document)
    kept: dict[Origin, dict[str, None]] = {}
    approval = filing.inputs.identity.approved
    for entry in filing.inputs.listings:
        for table in filing.inputs.tables.get(entry.id, {}).values():
            name, exhibit = table_name(entry, table.spec), filing.exhibits[entry.id]
            if table.merged_from or folder.is_of_method(table.origin.file):
                notes |= _in_a_method(exhibit, table, folder)
                continue
            if left := _left_as_it_is(exhibit, table, extracts):
                kept.setdefault(table.origin, {}).update(dict.fromkeys(left))
                continue
            grid = finder.grid(name, table.spec)
            if grid is None:
                continue
            plans, plan = by_file.setdefault(grid.file, {}), plan_table(exhibit, table, grid, links)
            if approval and exhibit.history:
                plan = with_approved_change(plan, table, exhibit.history, approval)
            name = next((n for n, other in plans.items() if other.grid.place == grid.place), name)
            plans[name] = plans[name].with_edits_of(plan) if name in plans else plan
            tables.setdefault(name, table)
            said = [notes.get(grid.place), _note(exhibit, table)]
            notes[grid.place] = " ".join(dict.fromkeys(filter(None, said)))
            notes |= _not_positive(exhibit, table)
    notes |= {place: " ".join(sentences) for place, sentences in kept.items()}
    notes |= _not_handed_on(filing)
    for exhibit in filing.exhibits.values():
        if approval and (history := exhibit.history):
            table = exhibit.tables[history.table]
            edited = any(own.origin == table.origin for own in tables.values())
            said = [None if edited else notes.get(table.origin)]
            said.append(history_note(table, history, approval, edited))
            notes[table.origin] = " ".join(filter(None, said))
    # With one copy gone, a copy in another kind of file would be read in its place.
    while expected := TableFinder(Folder(folder.path, rolled.files), Problems()).grid(
        EXPECTED.name, EXPECTED
    ):
        if expected.file in extracts or finder.source(EXPECTED.name).given:
            notes[expected.place] = _LAST_FIGURES
            break
        if not expected.sheet:
            del rolled.files[expected.file]
            continue
        if expected.file in by_file and is_editable(folder.files[expected.file]):
            rows = [PlannedRow(row) for row in range(len(expected.cells))]
            unchanged = Plan(expected, find_layout(expected, EXPECTED), rows)
            by_file[expected.file][EXPECTED.name] = unchanged
        if EXPECTED.name in by_file.get(expected.file, [EXPECTED.name]):
            notes[expected.place] = _LAST_FIGURES
        break
    copies = _not_rolled(filing, finder, set(notes))
    every_plan = [plan for plans in by_file.values() for plan in plans.values()]
    books, rolled.not_kept = edit_workbooks(rolled.files, every_plan, kept)
    rolled.files |= books
    for file, plans in by_file.items():
        if file in books:
            continue
        for old, new in _write(file, plans, tables, rolled).items():
            notes = {
                place._replace(file=new, sheet="") if place.within(old) else place: note
                for place, note in notes.items()
            }
    for place in copies:
        if place.file in rolled.files:
            rolled.not_kept[str(place)] = (
                "The last filing did not read this, so it is not rolled. "
                "Delete it or bring it up to date, as the new one may read it."
            )
    rolled.review = {str(place): note for place, note in notes.items() if note}
    return rolled


def _in_a_method(exhibit: Exhibit[Any], table: Table, folder: Folder) -> dict[Origin, str]:
    """Notes on a table that is a method's, or is merged with one, and so is not edited."""
    columns = listing(sorted(_handed_on(exhibit, table.spec)))
    more = f" Its {columns} must be what was last approved." * bool(columns)
    homes = [row.table.origin for row in table.merged_from.values()] or [table.origin]
    notes = {home: of_method(home.file) for home in homes if folder.is_of_method(home.file)}
    return dict.fromkeys(homes, CARRIED) | {home: n and n + more for home, n in notes.items()}


def _left_as_it_is(exhibit: Exhibit[Any], table: Table, extracts: set[str]) -> list[str]:
    """What to ask of a table that `roll` does not edit. Nothing for one that it does."""
    spec, is_extract = table.spec, table.origin.file in extracts
    if table.source.given or is_extract or (is_triangle(spec) and spec.bulk):
        columns = listing(map(table.head, sorted(_handed_on(exhibit, spec))))
        return [
            "This is the last filing's file, unchanged. Replace it with the new one.",
            *[f"Its {columns} must then hold what was last approved."] * bool(columns),
        ]
    if is_triangle(spec) and triangle_in(exhibit, table).interim:
        return ["It is as last filed. Add the year end, and replace the interim valuation."]
    return []


def _handed_on(exhibit: Exhibit[Any], spec: TableSpec) -> set[str]:
    """The columns of a table that this year's results replace or clear."""
    return {c for name, c in (*exhibit.carried_columns, *exhibit.lapsing) if name == spec.name}


def _not_rolled(filing: Filing, finder: TableFinder, read: set[Origin]) -> list[Origin]:
    """Each place that has a table's name and was passed over, as for another copy."""
    exhibits = (entry for entry in filing.inputs.listings if entry.kind in TYPES)
    names = [table_name(entry, spec) for entry in exhibits for spec in TYPES[entry.kind].tables]
    names += [name for own in filing.inputs.tables.values() for name in own]
    return [at for name in names for at in finder.places(name) if at not in read]


def _write(
    file: str, plans: dict[str, Plan], tables: dict[str, Table], rolled: RolledFiles
) -> dict[Origin, str]:
    """Write the tables of a file that is no xlsx. Returns the new place of each that moved."""
    first, *_ = plans.values()
    if not first.grid.sheet:
        is_csv = file.lower().endswith(TEXT_TABLES)
        rolled.files[file] = write_csv(first) if is_csv else write_like(first, rolled.files[file])
        return {}
    if not any(plan.changes_anything for plan in plans.values()):
        return {}
    del rolled.files[file]  # or last year's tables could be read as the new year's
    moved = {plan.grid.place: f"{normal(name)}.csv" for name, plan in plans.items()}
    for name, plan in plans.items():
        rolled.files[moved[plan.grid.place]] = write_csv(without_workbook(plan, tables[name]))
    rolled.not_kept[file] = (
        "This kind of workbook cannot be edited, so it is left out, with its formulas, formats and "
        f"other sheets. Its tables are in {listing(moved.values(), most=len(moved))}. "
        "To keep it whole, save it as xlsx and roll again."
    )
    return moved


def _note(exhibit: Exhibit[Any], table: Table) -> str:
    spec = table.spec
    if is_triangle(spec):
        return triangle_note(triangle_in(exhibit, table))
    if spec.roll_note:
        return spec.roll_note
    if spec.is_history:
        linked = any(name == spec.name for name, _ in exhibit.carried_columns)
        note = "The history is as last filed. Bring it up to date, and add what is new."
        return note + " Its links are now the values that they had." * linked
    proposed = [column for name, column in exhibit.carried_columns if name == spec.name]
    if proposed and not exhibit.filing.approved:
        return f"{listing(proposed)}: {PROPOSED[0].lower()}{PROPOSED[1:]}"
    numbers = [c for c in spec.columns if isinstance(c.holds, Unit) and c.name not in proposed]
    if numbers and all(column.renewed for column in numbers) and not spec.by_class:
        return ""
    return "Earlier years are as last filed. Bring them up to date." if spec.window else CARRIED


def _not_handed_on(filing: Filing) -> dict[Origin, str]:
    """`roll` would renew these columns of a typed table. In a schedule, `next_year` must say so."""
    notes = {}
    for id, stand_ins in filing.inputs.stand_ins.items():
        for spec, schedule in stand_ins.items():
            names = _handed_on(filing.exhibits[id], spec)
            names |= {column.name for column in spec.columns if column.renewed}
            source = filing.exhibits[schedule]
            names -= {column for _, column in source.carried_columns}
            for table in source.tables.values():
                for column in table.spec.columns:
                    if column.name in names and not column.renewed:
                        note = f"It is as last filed, and {id} needs the new year's. Replace it."
                        notes[table.column_place(column.name)] = note
    return notes


def _not_positive(exhibit: Exhibit[Any], table: Table) -> dict[Origin, str]:
    """A note for each column that is handed a calculated rate or pure premium of zero or less."""
    notes = {}
    for (name, column), values in exhibit.carried_columns.items():
        if name == table.spec.name and (
            keys := sorted(
                key for key, value in values.items() if value.args and value.evaluate() <= 0
            )
        ):
            notes[table.column_place(column)] = (
                f"The last filing gives zero or less for {listing(keys, most=len(keys))}. "
                "Enter the right value."
            )
    return notes
