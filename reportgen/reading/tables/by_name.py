"""Merges a table of names and values with its method's, so that a filing gives only its own."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from reportgen.problems import Problem, suggest
from reportgen.reading.headers.columns import TableSpec
from reportgen.reading.tables.table import Row, Table
from reportgen.reading.values.cells import normal


def incomplete(spec: TableSpec) -> TableSpec:
    """A method may leave a value blank, for each filing to give."""
    columns = (replace(c, may_be_blank=True) if c.name == "value" else c for c in spec.columns)
    return replace(spec, columns=tuple(columns))


def merged_by_name(tables: Sequence[Table], spec: TableSpec) -> Table:
    """`tables` begin with the farthest method's. A row keeps its label, but never its reason."""
    if faulty := [table for table in tables if table.faults]:
        return replace(faulty[0], faults=tuple(f for table in faulty for f in table.faults))
    rows: dict[str, Row] = {}
    labels: dict[str, str] = {}
    faults = []
    for table in tables:
        own = {
            normal(row["name"]): row for row in sorted(table.rows.values(), key=lambda r: r.number)
        }
        for name, row in own.items():
            if name not in rows and (hint := suggest(name, rows.keys() - own.keys())):
                faults.append(Problem(row.place("name"), f"the method has no value {name}.{hint}"))
            labels[name] = row["label"] or labels.get(name, "")
        rows |= own
    for name, row in rows.items():
        if row["value"] is None:
            own_file = "" if row.table is tables[-1] else f" Or give {name} in {tables[-1].origin}."
            faults.append(Problem(row.place("value"), f"the cell is blank. Fill it in.{own_file}"))
    cells = [
        [row["name"], row["value"], labels[name] or None, row["reason"]]
        for name, row in rows.items()
    ]
    frame = pd.DataFrame(cells, columns=["name", "value", "label", "reason"], dtype=object)
    homes: dict[object, Row] = dict(enumerate(rows.values()))
    return replace(tables[-1], spec=spec, frame=frame, faults=tuple(faults), merged_from=homes)
