"""Reads everything that a filing's exhibits ask for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from reportgen.built_folder.names import EARLIER_FIGURES
from reportgen.built_folder.records import Record
from reportgen.exhibits.identity import Identity
from reportgen.exhibits.registry import TYPES
from reportgen.filing.inputs.contents import PLACEHOLDERS, Contents, Listing, check_listings
from reportgen.filing.inputs.earlier import question_dates, read_earlier
from reportgen.origins import Origin
from reportgen.problems import InputError, Problem, Problems, listing
from reportgen.reading.folder.files import KEPT_METHOD, Folder
from reportgen.reading.headers.columns import TableSpec
from reportgen.reading.settings.sections import Settings, read_settings
from reportgen.reading.tables import names
from reportgen.reading.tables.finder import TableFinder, TypedOver
from reportgen.reading.tables.table import Table
from reportgen.reading.values.cells import normal

TableSource = Callable[[Listing, TableSpec], Table | None]


@dataclass
class Inputs:
    """All that was read from a filing's folder, before anything is calculated."""

    folder: Folder
    identity: Identity
    contents: Contents
    listings: list[Listing]
    earlier: Mapping[str, Record]
    problems: Problems
    # By exhibit id. An exhibit whose inputs are wrong is in neither.
    settings: dict[str, Settings] = field(default_factory=dict)
    tables: dict[str, dict[str, Table]] = field(default_factory=dict)
    # The ids of the schedules that stand in for an exhibit's tables.
    stand_ins: dict[str, dict[TableSpec, str]] = field(default_factory=dict)
    # The tables of the exhibits whose inputs are wrong.
    faulty_tables: list[Table] = field(default_factory=list)
    # For a what-if: what it typed over the folder's files, and the tables that are from elsewhere.
    cells: TypedOver = field(default_factory=dict)
    values: dict[Origin, dict[tuple[int, str], object]] = field(default_factory=dict)
    swapped: set[tuple[str, str]] = field(default_factory=set)
    # Kept so that no alternative is tried twice: a figure's value, and what would be false.
    outcomes: dict[tuple[str, str], tuple[Decimal, list[Problem]]] = field(default_factory=dict)


def table_name(entry: Listing, spec: TableSpec) -> str:
    return entry.tables.get(spec.name, spec.name)


def read_inputs(folder: Folder) -> Inputs:
    """Read a folder's inputs. Faults that leave other exhibits readable stay in `problems`."""
    problems = Problems()
    finder = TableFinder(folder, problems)
    if folder.method and folder.method.path.name == KEPT_METHOD[:-1] and not folder.built:
        cause = "the method is read from this copy. Delete it to read filing.extends afresh."
        problems.warn(Origin(KEPT_METHOD[:-1]), cause, "used")
    inputs = assemble(
        folder,
        folder.document,
        lambda entry, spec: finder.table(table_name(entry, spec), spec),
        lambda paths: read_earlier(folder, paths, problems),
        problems,
    )
    for id in dict.fromkeys(id for own in inputs.stand_ins.values() for id in own.values()):
        places = [
            *finder.places(id),
            *[folder.place("filing", "sources", id)] * (id in inputs.identity.sources),
        ]
        if id in inputs.settings and places and not finder.was_asked_for(id):
            cause = f"the schedule {id} stands in for this table. Keep one of the two."
            problems.error(Origin(listing(places)), cause)
    # An exhibit whose settings are wrong has not said which tables it reads.
    unread = {e.id for e in inputs.listings if e.kind in TYPES and e.id not in inputs.settings}
    texts = (text for path, text in folder.texts().items() if path[0] in unread)
    named = set(map(normal, (*unread, *texts)))
    finder.warn_of_unused({"expected", EARLIER_FIGURES.removesuffix(".csv"), *named})
    return inputs


def assemble(
    folder: Folder,
    document: Mapping[str, Any],
    find_table: TableSource,
    find_earlier: Callable[[Mapping[str, str]], Mapping[str, Record]],
    problems: Problems,
) -> Inputs:
    """Inputs from settings and tables that need not all come from one folder."""
    identity = contents = None
    with problems.gather():
        identity = read_settings(Identity, document.get("filing", {}), ["filing"], folder, problems)
    with problems.gather():
        own = {key: value for key, value in document.items() if key in Contents.model_fields}
        contents = read_settings(Contents, own, [], folder, problems)
    if contents is None:
        raise InputError(*problems.errors)
    listings = check_listings(contents.exhibits, document, folder, problems)

    settings: dict[str, Settings] = {}
    tables: dict[str, dict[str, Table]] = {}
    faulty = set()
    schedules = {entry.id for entry in listings if entry.kind == "schedule"}
    stand_ins: dict[str, dict[TableSpec, str]] = {}
    for entry in listings:
        if entry.kind not in TYPES:
            continue
        kind, before = TYPES[entry.kind], len(problems.errors)
        with problems.gather():
            raw = document.get(entry.id, {})
            if isinstance(raw, dict) and isinstance(raw.get("print"), bool):  # its listing's
                raw = {name: value for name, value in raw.items() if name != "print"}
            settings[entry.id] = read_settings(kind.settings, raw, [entry.id], folder, problems)
        found = {}
        declared = (
            kind.declared_tables(entry.id, settings[entry.id]) if entry.id in settings else ()
        )
        usual = {spec.name: spec for spec in kind.tables}
        for spec in (usual | {spec.name: spec for spec in declared}).values():
            with problems.gather():
                if spec.name in usual and (name := table_name(entry, spec)) in schedules:
                    if spec.bulk:
                        raise InputError.at(
                            folder.place(name),
                            f"a schedule cannot stand in for {spec.name}, "
                            f"which {entry.id} reads in bulk. Give the schedule another id.",
                        )
                    stand_ins.setdefault(entry.id, {})[spec] = name
                elif table := find_table(entry, spec):
                    found[spec.name] = table
                    problems.errors += table.faults
                elif not spec.optional:
                    problems.error(folder.place(entry.id), f"there is no table {spec.name}.")
        spellings = names.class_spellings(found.values(), problems)
        tables[entry.id] = {
            name: table.respelt("class", spellings) for name, table in found.items()
        }
        if len(problems.errors) > before:
            faulty.add(entry.id)

    every = [table for own_tables in tables.values() for table in own_tables.values()]
    spellings = names.group_spellings(every, identity.industry_groups if identity else [])
    for id, own_tables in tables.items():
        before = len(problems.errors)
        own_tables.update(
            {n: t.respelt("industry group", spellings) for n, t in own_tables.items()}
        )
        names.check_across(own_tables, problems)
        if len(problems.errors) > before:
            faulty.add(id)
    if identity is None:
        raise InputError(*dict.fromkeys(problems.errors))
    inputs = Inputs(
        folder, identity, contents, listings, find_earlier(contents.earlier_filings), problems
    )
    for name in identity.scenarios.keys() & {*contents.earlier_filings, *PLACEHOLDERS}:
        cause = f"{name}: already means something before an id. Rename the scenario."
        problems.error(folder.place("filing", "scenarios", name), cause)
    for name in contents.earlier_filings:
        question_dates(inputs.earlier, name, identity.effective_date, folder, problems)
    inputs.tables = {id: own for id, own in tables.items() if id not in faulty}
    inputs.settings = {id: settings[id] for id in inputs.tables}
    inputs.stand_ins = stand_ins
    inputs.faulty_tables = [t for id in tables if id in faulty for t in tables[id].values()]
    return inputs
