"""Compares a filing with the figures that its expected.csv says should print."""

from dataclasses import dataclass
from decimal import Decimal

from reportgen.filing.filing import Filing
from reportgen.problems import CellError, InputError, Problems
from reportgen.reading.headers.columns import Column, TableSpec
from reportgen.reading.tables.finder import TableFinder
from reportgen.reading.values import units
from reportgen.reading.values.cells import parse_number

EXPECTED = TableSpec(
    "expected",
    "Figures from another source, for `check` to tie out against.",
    (
        Column("page", "text", "Where it stands in that source.", optional=True, may_be_blank=True),
        Column("row", "text", "Its row there.", optional=True, may_be_blank=True),
        Column("figure", "text", "The figure's id."),
        Column("printed", "text", "The figure as it should print."),
    ),
    key=("page", "row", "figure"),
    cause="",
    optional=True,
    repeats=True,
)


@dataclass(frozen=True)
class Tie:
    """One row of expected.csv, beside the figure as it prints."""

    figure: str
    expected: str
    printed: str
    agrees: bool
    # It rests on an input chosen to agree with the print, so it is no independent evidence.
    inferred: bool
    place: str


def tie_out(filing: Filing) -> list[Tie]:
    table = TableFinder(filing.inputs.folder, Problems()).table("expected", EXPECTED)
    if table is None:
        return []
    if table.faults:
        raise InputError(*table.faults)
    problems, ties = Problems(), []
    for row, id, expected in table.frame[["figure", "printed"]].itertuples():
        figure = filing.lookup.find(id)
        if figure is None:
            problems.error(table.cell_place(row, "figure"), filing.lookup.not_found(id))
            continue
        try:
            agrees = expected == figure.text or (
                figure.format.style != "date"
                and _number(expected) == figure.format.shown(figure.value)
            )
        except CellError as error:
            problems.error(table.cell_place(row, "printed"), str(error))
            continue
        inferred = figure in filing.on_inferred
        ties.append(
            Tie(figure.id, expected, figure.text, agrees, inferred, str(table.origin.cell(row)))
        )
    problems.raise_errors()
    return ties


def _number(printed: str) -> Decimal:
    return parse_number(printed.rstrip("% "), units.NUMBER)
