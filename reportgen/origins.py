"""Where something is typed: a setting, cells of a table, or lines of a file."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, Self

# The way to a setting: ("indication", "medical_trend", "selected", 0, "weight").
SettingPath = tuple[str | int, ...]

_CELL = re.compile(
    r"(.*?)(?:, sheet (.+))?, row ([0-9]{1,9}), column (.+?)(?: \(× ([\d,.]+)\))?", re.DOTALL
)
_SETTING = re.compile(r"(.+?\.toml), (.+)", re.DOTALL)
_STEP = re.compile(r"(.*?)((?:\[[1-9][0-9]{0,8}\])*)", re.DOTALL)


class Origin(NamedTuple):
    """A place as messages name it, such as `data/p.csv, row 5, column Paid (× 1,000)`.

    A command's flag or a path on disk has only a `file`. A cell of a schedule that stands in for
    a table has both a `path` and `rows`.
    """

    file: str = ""
    path: SettingPath = ()
    sheet: str = ""
    # Which of several that are there: a source's table, or a check.
    which: str = ""
    rows: tuple[object, ...] = ()
    columns: tuple[str, ...] = ()
    # What a source multiplies the column by, as it is written.
    scale: str = ""
    line: int = 0
    # What stands for its rows, columns or lines, if they are several: "rows 2 to 9".
    words: str = ""
    # What is added up over those rows: "claims".
    summed: str = ""
    # A setting's path in its own file, if that is not its `path` among the merged settings.
    typed_at: SettingPath = ()

    @classmethod
    def parse(cls, text: str) -> Self:
        """From what a user typed or figures.csv holds. What is no cell or setting is a name."""
        if cell := _CELL.fullmatch(text):
            file, sheet, row, head, scale = cell.groups("")
            return cls.parse(file)._replace(sheet=sheet).cell(int(row), head, scale)
        if not (setting := _SETTING.fullmatch(text)):
            return cls(text)
        path: list[str | int] = []
        for step in filter(None, map(_STEP.fullmatch, setting[2].split("."))):
            path += [step[1], *(int(item) - 1 for item in re.findall(r"\d+", step[2]))]
        return cls(setting[1], tuple(path))

    def __bool__(self) -> bool:
        return bool(self.file)

    @lru_cache(maxsize=4096)  # noqa: B019 (a formula's many figures share its origin)
    def __str__(self) -> str:
        file, path, sheet, which, rows, columns, scale, line, words, summed, _ = self
        text = f"{summed} in {file}" if summed else file
        text += f", {self.setting}" if path else f", sheet {sheet}" if sheet else ""
        text += f" ({which})" if which else ""
        if words:
            text += f", {words}"
        else:
            text += f", row {rows[0]}" if rows else f", line {line}" if line else ""
            text += f", column {columns[0]}" if columns else ""
        return f"{text} (× {scale})" if scale else text

    @property
    def setting(self) -> str:
        """Its path as it is typed, in which the items of a list count from 1."""
        path = self.typed_at or self.path
        steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in path)
        return "".join(steps).removeprefix(".")

    @property
    def whole(self) -> Self:
        """The file, sheet or setting that it is a part of."""
        return type(self)(self.file, self.path, self.sheet)

    def cell(self, row: object = None, column: str | None = None, scale: str = "") -> Self:
        """One cell of a table, or a whole row or column."""
        rows, columns = () if row is None else (row,), () if column is None else (column,)
        return type(self)(self.file, self.path, self.sheet, self.which, rows, columns, scale)

    def part(self, words: str, rows: Iterable[object] = (), columns: Iterable[str] = ()) -> Self:
        """Several rows, columns or lines, which `words` name."""
        return self._replace(rows=tuple(rows), columns=tuple(columns), words=words)

    def at_line(self, line: int) -> Self:
        return self._replace(line=line)

    def sum_of(self, summed: str, rows: str = "") -> Self:
        """Such as "claims in claims.csv, rows above the limit"."""
        return self._replace(summed=summed, words=rows)

    def within(self, other: "Origin") -> bool:
        """Whether it is `other` or a part of it: of a setting, a file or a table, or of a cell."""
        return (
            (bool(other.path) or (self.file, self.sheet) == (other.file, other.sheet))
            and self.path[: len(other.path)] == other.path
            and other.which in ("", self.which)
            and other.rows in ((), self.rows)
            and other.columns in ((), self.columns)
        )


NOWHERE = Origin()
