"""A figure's own definition, written as an Excel formula."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from operator import eq

from xlsxwriter.utility import xl_rowcol_to_cell

from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure
from reportgen.figures.formats import NO_CHANGE, less_than_a_unit
from reportgen.figures.function_table import function_of
from reportgen.figures.notation import Notation
from reportgen.workbook.blocks import Shown
from reportgen.workbook.tabs import Address

WORKINGS = "Workings"
WORKINGS_START = 2
LONGEST_FORMULA = 8_192
_MOST_ARGUMENTS = 20
_LONGEST_LITERAL = 120  # doubled quotes must stay within Excel's 255


def number_format(figure: Figure) -> str:
    format = figure.format
    if format.style == "date":
        return "m/d/yyyy"
    if format.style == "year":
        return "0"
    decimals = format.decimals_for(figure.value)
    digits = f"#,##0{'.' if decimals else ''}{'0' * decimals}"
    return {"dollars": f"${digits}", "number": digits}.get(format.style, f"{digits}%")


class Formulas(Notation):
    """Writes Excel formulas. A range that no page holds in one run goes on the Workings tab."""

    def __init__(self, addresses: Mapping[Figure, Address], figures: Mapping[str, Figure]) -> None:
        super().__init__(self.cell)
        self._addresses, self._figures = addresses, figures
        self._tab = self._purpose = ""
        self._ranges: dict[tuple[Expr, ...], tuple[Address, Address]] = {}
        self._ends: dict[Expr, tuple[Address, Address]] = {}
        # What each row is for, and its formula.
        self.workings: list[tuple[str, Expr]] = []

    def formula(self, node: Expr, tab: str, purpose: str = "") -> str:
        self._tab, self._purpose = tab, purpose
        return f"={self.write(node)}"

    def text(self, pieces: Sequence[str | Shown], tab: str) -> str:
        """Words whose figures stay live."""
        self._tab = tab
        terms = []
        for piece in pieces:
            if isinstance(piece, str):
                runs = re.findall(f".{{1,{_LONGEST_LITERAL}}}", piece, re.DOTALL)
                terms += ['"{}"'.format(run.replace('"', '""')) for run in runs]
                continue
            figure = self._figures[piece.id]
            cell, form = self.cell(figure), number_format(figure)
            if piece.in_words:
                size = f'TEXT(ABS({cell}),"{form}")'
                way = f'IF({cell}<0,"a decrease of ","an increase of ")'
                zero = figure.format.write(Decimal(0)) + "%" * (figure.format.style == "points")
                size = f'IF({size}=TEXT(0,"{form}"),"{less_than_a_unit(zero)}",{size})'
                terms.append(f'IF(ABS({cell})<{NO_CHANGE},"no change",{way}&{size})')
            elif figure.format.style == "points":
                terms.append(f'TEXT({cell}*100,"{form.rstrip("%")}")')
            else:
                terms.append(f'TEXT({cell},"{form}")')
        return f"={'&'.join(terms)}"

    def cell(self, figure: Figure) -> str:
        return self._reference(self._addresses[figure])

    def _reference(self, address: Address, last: Address | None = None) -> str:
        tab = "" if address.tab == self._tab else f"'{address.tab}'!"
        end = f":{xl_rowcol_to_cell(last.row, last.column)}" if last else ""
        return f"{tab}{xl_rowcol_to_cell(address.row, address.column)}{end}"

    def sign(self, op: str) -> str:
        return op

    def terms(self, nodes: Sequence[Expr]) -> str:
        return ",".join(map(self.write, nodes))

    def series(self, node: Expr) -> str:
        return self._range(node, across=False)

    def function(self, node: Expr) -> str:
        args, function = node.args, function_of(node)
        if function.excel and (instead := function.excel(*args)):
            return f"({self.write(instead)})"
        if function.of_several and (len(args) > _MOST_ARGUMENTS or self._run(args, across=True)):
            return f"{node.op}({self._range(node, across=True)})"
        return super().function(node)

    def _run(self, nodes: Sequence[Expr], across: bool) -> tuple[Address, Address] | None:
        """The first and last cell, if the nodes are figures that stand next to each other."""
        cells = [self._addresses[node] for node in nodes if isinstance(node, Figure)]
        if len(cells) == len(nodes) > 1:
            tab, row, column = cells[0]
            for down, right in ((1, 0), (0, 1))[: 1 + across]:
                in_line = ((tab, row + at * down, column + at * right) for at in range(len(cells)))
                if all(map(eq, cells, in_line)):
                    return cells[0], cells[-1]
        return None

    def _range(self, node: Expr, across: bool) -> str:
        """Every row of a long schedule may ask for the same range, so it is found once."""
        if node not in self._ends:
            self._ends[node] = self._find_range(node.args, across)
        return self._reference(*self._ends[node])

    def _find_range(self, nodes: tuple[Expr, ...], across: bool) -> tuple[Address, Address]:
        if ends := self._run(nodes, across) or self._ranges.get(nodes):
            return ends
        first = Address(WORKINGS, WORKINGS_START + len(self.workings), 1)
        self.workings += [(self._purpose, node) for node in nodes]
        self._ranges[nodes] = first, first._replace(row=first.row + len(nodes) - 1)
        return self._ranges[nodes]
