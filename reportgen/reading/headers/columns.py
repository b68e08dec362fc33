"""How an exhibit declares the tables that it reads."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from reportgen.problems import Problems
from reportgen.reading.grids import Grid
from reportgen.reading.settings.source import Source
from reportgen.reading.values.units import Unit

Word = Literal[
    "year",
    "date",
    # Each is a date, or a month such as 2025-06, which stands for its first or its last day.
    "first day",
    "last day",
    "class",
    "code",
    "industry group",
    "text",
    "yes or no",
    "number or date",
]

# In a `cause`: the title of the first exhibit that reads the table.
TABLE = "{table}"
# In a column named basis: the row's rates are for a person, and have no usual size.
PER_CAPITA = "per capita"


@dataclass(frozen=True)
class Column:
    """A column that an exhibit reads, and what its cells may hold."""

    name: str
    # A unit, a kind of word, or the words that are allowed.
    holds: Unit | Word | tuple[str, ...]
    about: str
    optional: bool = False
    may_be_blank: bool = False
    # Words that, like a blank, mean "there is none".
    none: tuple[str, ...] = ()
    # Belongs to one filing alone, so `roll` leaves it blank.
    renewed: bool = False
    # Another table of the exhibit, whose column of the same name must have every value in this.
    within: str = ""
    # What `diff` calls a change to this column, if not what it calls a change to the table.
    cause: str = ""
    # Each cell is the actuary's reason for a number of its row.
    is_reason: bool = False
    # Held in cents, as 64-bit numbers where all are whole, so that millions of rows fit in memory.
    in_cents: bool = False


@dataclass(frozen=True)
class TableSpec:
    """A table that an exhibit reads: its columns, and what `diff` and `roll` do with it."""

    name: str
    about: str
    columns: tuple[Column, ...]
    # The columns that tell one row from another.
    key: tuple[str, ...]
    # What `diff` calls a change to this table when it says why a figure moved.
    cause: str
    optional: bool = False
    # Every other header is a class code, and its cells hold this.
    by_class: Column | None = None
    # Summed in pandas: cells do not become figures, and cannot be links.
    bulk: bool = False
    # Rows may repeat. Unless it is bulk, it is a plain list, and no row is a total.
    repeats: bool = False
    # Each row is another quantity, and so a cause of its own in `diff`.
    named_rows: bool = False
    # The column of years that `roll` moves on, and whether the oldest year then stays.
    window: str = ""
    keeps_history: bool = False
    # For a table whose columns depend on its header, as a triangle's do: its spec for one grid,
    # and the source with the columns that were found.
    fit: "Callable[[Grid, Source, Problems], tuple[TableSpec, Source]] | None" = None
    # A record of the past with no window, which `roll` keeps whole for new rows to be added to.
    is_history: bool = False
    # Its keys and cells are for no reader's eyes: `diff` only says which rows differ.
    confidential: bool = False
    # What `roll` asks of the table, if it keeps the rows and the usual note says too little.
    roll_note: str = ""
