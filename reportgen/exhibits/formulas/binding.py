"""Makes a typed formula into a formula over figures, for all of its rows at once."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import repeat

from reportgen.exhibits.formulas import over_rows
from reportgen.exhibits.formulas.periods import in_time
from reportgen.exhibits.formulas.rule import Rule, names_by_row, names_in
from reportgen.exhibits.formulas.scope import Cell, Figures, Gap, RowKey, Scope, Words, as_spelt_in
from reportgen.figures.expression import COMPARISONS, Blank, Expr, lift
from reportgen.figures.figure import Figure
from reportgen.figures.function_table import COLUMN, arguments, function_of
from reportgen.figures.functions import rounded
from reportgen.figures.parser import FormulaError, Typed
from reportgen.keys import FigureId, Key
from reportgen.problems import suggest_or_list

Cells = Sequence[Cell]


def _each(make: Callable[..., Expr], columns: Sequence[Cells]) -> Cells:
    """A row in which any operand has a gap has that gap."""
    if not any(Gap in set(map(type, cells)) for cells in columns):
        return list(map(make, *columns))
    return [
        next((cell for cell in row if isinstance(cell, Gap)), None) or make(*row)
        for row in zip(*columns, strict=True)
    ]


def _choice(test: Cell, then: Cell, otherwise: Cell) -> Cell:
    """A branch that is not taken may have no value."""
    if isinstance(test, Gap):
        return test
    if isinstance(then, Gap) and isinstance(otherwise, Gap):
        return then
    branches = (
        Blank(str(cell.name)) if isinstance(cell, Gap) else cell for cell in (then, otherwise)
    )
    return Expr("IF", (test, *branches))


def _compares(node: Expr) -> bool:
    return node.op in COMPARISONS or any(map(_compares, node.args))


class _Down(Scope):
    """The rows of other exhibits' columns, as one row names them. `outer` is by name."""

    def __init__(
        self, keys: Sequence[RowKey], outer: Mapping[str, FigureId | Cell], figures: Figures
    ) -> None:
        ids = {word: id for word, id in outer.items() if isinstance(id, FigureId)}
        super().__init__(keys, lambda name: [ids[name.word]] * len(keys))
        self._outer, self._figures = outer, figures

    def own(self, word: str) -> Cells | None:
        id = self._outer[word]
        if not isinstance(id, FigureId):  # that row's own cell
            return [id] * len(self.keys)
        if self._figures.find(id) or not (rows := self._figures.rows(id)):
            return None
        column = self._figures.column(id)
        if derived := next(filter(self._figures.is_derived, column.values()), None):
            raise FormulaError(
                f"all of {id} would take in {derived.id}, which its column's formula gives. "
                "Name the columns that are meant."
            )
        keys = as_spelt_in(rows, self.keys)
        if len(rows) > len(keys) and (extra := rows.keys() - set(keys)):
            raise FormulaError(
                f"{id} has a row for {', '.join(min(extra))}, which a column before it lacks."
            )
        return [column.get(key) or Gap(_with_key(id, key), key in rows) for key in keys]


def _with_key(id: FigureId, key: RowKey) -> FigureId:
    running = iter(key)
    return id.at([next(running) if p.strip() == "all" else p for p in id.key if p] or key)


class Binder:
    """Finds the figures that a rule names. Raises FormulaError if no row can have a value."""

    def __init__(self, rule: Rule, figures: Figures, warn: Callable[[str], object]) -> None:
        self._rule, self._figures, self._warn = rule, figures, warn

    def formulas(self, scope: Scope) -> Cells:
        rule = self._rule
        cells = self._bind(rule.formula, scope)
        if (decimals := rule.round) is not None:
            return _each(lambda cell: rounded(cell, decimals), [cells])
        return _each(lambda cell: Expr("reference", (cell,)), [cells]) if rule.is_link else cells

    def _bind(self, node: Expr, scope: Scope) -> Cells:
        op, args, function = node.op, node.args, function_of(node)
        self._rule.as_typed |= bool(function.takes) and not function.reads_back
        if isinstance(node, Typed):
            return self._named(node, scope)
        if not args:
            return [node] * len(scope.keys)
        if arguments(node, COLUMN):
            return self._of_columns(node, scope)
        if op in ("PREVIOUS", "NEXT"):
            return self._neighbour(node, scope)
        if op == "LATEST":
            raise FormulaError("LATEST stands within another function: AVERAGE(LATEST(ratio, 3)).")
        if args[-1].op == "text":
            return [lift(int(holds)) for holds in self._by_text(node, scope)]
        if op == "IF" and args[0].args[-1].op == "text":
            tests = self._by_text(args[0], scope)
            rows = zip(tests, *(self._bind(arg, scope) for arg in args[1:]), strict=True)
            return [then if holds else otherwise for holds, then, otherwise in rows]
        operands = [self._bind(arg, scope) for arg in args]
        if op == "IFBLANK":
            return [b if isinstance(a, Gap) else a for a, b in zip(*operands, strict=True)]
        if op == "IF":
            self._rule.as_typed |= any(Gap in set(map(type, cells)) for cells in operands)
            return list(map(_choice, *operands))
        if function.formula:
            return _each(function.formula, operands)
        if not any(Gap in set(map(type, cells)) for cells in operands):  # the usual case, quickly
            return list(map(Expr, repeat(op), zip(*operands, strict=True)))
        return _each(lambda *row: Expr(op, row), operands)

    def _named(self, name: Typed, scope: Scope) -> Cells:
        word = name.word
        cells = scope.own(word)
        if isinstance(cells, Words):
            raise FormulaError(f'{word} is text. It can be compared, as in IF({word} = "a", 1, 0).')
        if cells is None:
            ids = scope.ids(name)
            found = {id: self._cell(id) for id in dict.fromkeys(ids)}
            for id, cell in found.items():
                if isinstance(cell, Gap) and not cell.blank:
                    self._require_known(name, id, scope)
                    break
            cells = list(map(found.__getitem__, ids))
        named = self._rule.named.setdefault(word, [])
        named += [cell for cell in cells if isinstance(cell, Figure)]
        return cells

    def _cell(self, id: FigureId) -> Cell:
        return self._figures.find(id) or Gap(id, self._figures.is_blank(id))

    def _require_known(self, name: Typed, id: FigureId, scope: Scope) -> None:
        """A row may lack its figure. A misspelt name must not pass for that, even in IFBLANK."""
        word, typed = name.word, name.id
        if not self._figures.rows(id.line) or (typed.key and typed.typed_key == id.typed_key):
            raise FormulaError(self._figures.not_found(id))
        if not id.key and scope.rows:
            raise FormulaError(f"{word} has many rows. For this row's, write {word}[*].")
        if not id.key and not typed.exhibit:
            raise FormulaError(f"{word} has many rows. Write SUM({word}) or {word}[latest].")

    def _by_text(self, test: Expr, scope: Scope) -> list[bool]:
        """Whether a comparison with text holds, in each row."""
        name, text = test.args
        column = scope.text(name.word) if isinstance(name, Typed) else None
        if not (column and isinstance(name, Typed) and isinstance(text, Typed)):
            raise FormulaError("only a schedule's own column of text can be compared with text.")
        self._rule.texts[name.word] = column.label
        wanted = Key(text.word)
        same = [Key(cell) == wanted for cell in column.cells]
        if not any(same) and wanted not in map(Key, column.allowed):
            hint = suggest_or_list(text.word, column.allowed or sorted(set(column.cells) - {""}))
            if column.allowed:
                raise FormulaError(f'{name.word} cannot be "{text.word}".{hint}')
            self._warn(f'no row has "{text.word}" as its {name.word}.{hint}')
        return [holds == (test.op == "=") for holds in same]

    def _neighbour(self, node: Expr, scope: Scope) -> Cells:
        """NEXT or PREVIOUS, among the rows that differ only in the last part of their key."""
        if scope.rows is not scope:
            raise FormulaError(f"{node.op} can be used only in the rows of a schedule.")
        keys, step = scope.keys, 1 if node.op == "NEXT" else -1
        cells = self._bind(node.args[0], scope)
        none = Gap(f"the row {'after the last' if step > 0 else 'before the first'}", blank=True)
        ends = self._bind(node.args[1], scope) if node.args[1:] else [none] * len(keys)
        return [
            cells[at + step]
            if 0 <= at + step < len(keys) and keys[at + step][:-1] == key[:-1]
            else ends[at]
            for at, key in enumerate(keys)
        ]

    def _of_columns(self, node: Expr, scope: Scope) -> Cells:
        """Rows that give a function the same arguments share one formula."""
        columns, formula = arguments(node, COLUMN), function_of(node).formula
        at = node.args.index(columns[0])

        @cache
        def make(*row: Expr) -> Expr:
            args = (*row[:at], *row[at].args, *row[at + 1 :])
            return formula(*args) if formula else Expr(node.op, args)

        gathered = self._over_rows(node, columns, scope)
        values = [self._bind(arg, scope) for arg in node.args if arg not in columns]
        return _each(make, [*values[:at], gathered, *values[at:]])

    def _over_rows(self, node: Expr, args: Sequence[Expr], scope: Scope) -> Cells:
        """Down the schedule's own rows, or down the whole columns that are named."""
        names = {name.word: name for arg in args for name in names_by_row(arg)}
        own = [word for word in names if scope.rows and scope.rows.own(word) is not None]
        ids = {word: scope.ids(name) for word, name in names.items() if word not in own}
        whole = [word for word, found in ids.items() if self._is_column(found[0])]
        if own and whole and self._is_a_slip(args, ids[whole[0]][0], whole, scope):
            raise FormulaError(
                f"{node.op} cannot run down both {own[0]} and all of {whole[0]}. "
                f"For the same row of the other, write {names[whole[0]].id.line}[*]."
            )
        if (
            scope.rows
            and not whole
            and (own or any(len(set(i)) > 1 or "*" in w for w, i in ids.items()))
        ):
            return [self._down(node, args, scope.rows)] * len(scope.keys)
        if not whole:
            cells = [self._bind(arg, scope) for arg in args]
            if not function_of(node).of_several:
                raise FormulaError(f"{node.op} needs a column, such as paid.ultimate.")
            return _each(lambda cell: Expr("gathered", (cell,)), cells)
        every: dict[str, Sequence[FigureId | Cell]] = {
            name.word: self._named(name, scope) if name.word in own else scope.ids(name)
            for arg in args
            for name in names_in(arg)
        }
        made: dict[tuple[FigureId | Cell, ...], Cell] = {}
        rows = list(zip(*every.values(), strict=True))
        for row, column in dict(zip(rows, ids[whole[0]], strict=True)).items():
            keys = list(self._figures.rows(column))
            down = _Down(keys, dict(zip(every, row, strict=True)), self._figures)
            made[row] = self._down(node, args, down) if keys else Gap(column)
        return list(map(made.__getitem__, rows))

    def _is_a_slip(
        self, args: Sequence[Expr], column: FigureId, whole: Sequence[str], scope: Scope
    ) -> bool:
        """Whether [*] was forgotten, where this row's values meet the whole of another column."""
        if any({name.word for name in names_by_row(arg)}.isdisjoint(whole) for arg in args):
            return True
        rows = self._figures.rows(column)
        alike = set(as_spelt_in(rows, (scope.rows or scope).keys)) <= set(rows)
        return alike and not any(map(_compares, args))

    def _is_column(self, id: FigureId) -> bool:
        return id.may_be_column and not self._figures.find(id) and bool(self._figures.rows(id.line))

    def _down(self, node: Expr, args: Sequence[Expr], scope: Scope) -> Cell:
        """A function's columns, gathered down a scope's rows. Rows with a blank are left out."""
        self._rule.as_typed = True
        counts = {int(arg.args[1].evaluate()) for arg in args if arg.op == "LATEST"}
        columns = [self._bind(arg.args[0] if arg.op == "LATEST" else arg, scope) for arg in args]
        keys, rows = [], []
        for key, row in zip(scope.keys, zip(*columns, strict=True), strict=True):
            gaps = [cell for cell in row if isinstance(cell, Gap)]
            if missing := [gap for gap in gaps if not gap.blank]:
                return missing[0]
            if gaps and function_of(node).needs_every_row:
                raise FormulaError(
                    f"row {', '.join(key)} of {node.op}'s table has a blank ({gaps[0].name}). "
                    "Fill it in, or put that column in IFBLANK."
                )
            if gaps:
                self._rule.passed_over.add(node)
            else:
                keys.append(key)
                rows.append([cell for cell in row if not isinstance(cell, Gap)])
        if len(counts) > 1:
            raise FormulaError(f"{node.op} is given two numbers of latest rows. Keep one.")
        if counts and any(key[1:] for key in keys):
            raise FormulaError(
                "LATEST would mix rows that have several keys. "
                "Fix all but one, as in LATEST(ratio[industry_group,all], 3)."
            )
        if counts and in_time(names := [key[0] for key in keys]) != names:
            self._rule.by_position.update(arg for arg in args if arg.op == "LATEST")
        count = counts.pop() if counts else len(rows)
        if count > len(rows):
            raise FormulaError(f"LATEST asks for {count} rows, and there are {len(rows)}.")
        if not rows:
            return Gap("every row", blank=True)
        return over_rows.gathered(node.op, keys[-count:], list(zip(*rows[-count:], strict=True)))
