"""What is wrong with a filing, said as place, cause and cure."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import groupby
from os import PathLike
from typing import Self

from reportgen.origins import Origin


class Problem(str):
    """A message, as the text "origin: cause cure", that keeps its parts.

    A warning has a `kind`, and from that the `name` by which [filing.accepted] can answer it.
    """

    origin: Origin
    cause: str
    name: str

    def __new__(
        cls, origin: Origin, cause: str, cure: str = "", *, kind: str = "", name: str = ""
    ) -> Self:
        problem = super().__new__(cls, f"{origin}: " * bool(origin) + cause + (cure and f" {cure}"))
        problem.origin, problem.cause = origin, cause
        problem.name = _name(origin, kind) if kind else name
        return problem

    def __reduce__(self) -> tuple[object, ...]:
        return str.__new__, (Problem, str(self)), vars(self)


def _name(origin: Origin, kind: str) -> str:
    """For its kind, and for the table or the section of the settings that it is in."""
    subject = origin.setting or origin.file.partition(", ")[0].rpartition("/")[2]
    subject = re.split(r"[.\[,]", subject)[0]
    if origin.sheet:
        subject = f"{origin.sheet} {origin.which}".partition(",")[0]
    return "_".join(re.findall(r"[a-z0-9]+", f"{subject} {kind}".lower()))


class InputError(Exception):
    """A filing cannot be used as it stands. `problems` holds one message for each fault."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = list(problems)
        self.warnings: list[str] = []

    @classmethod
    def at(cls, origin: Origin | PathLike[str] | str, cause: str) -> Self:
        """With one fault. A path on disk, a file's name or a flag may be given as it is."""
        return cls(Problem(origin if isinstance(origin, Origin) else Origin(str(origin)), cause))

    def __str__(self) -> str:
        return "\n".join(self.problems)


class CellError(ValueError):
    """Why a cell's text has no value. Whoever reads the cell adds its place."""


def name_of(message: str) -> str:
    return message.name if isinstance(message, Problem) else ""


@dataclass
class Problems:
    """Gathers messages, so that one run reports them all."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    # Faults that can be calculated through, but would put something false on a page.
    falsehoods: list[Problem] = field(default_factory=list)

    def error(self, place: Origin, message: str) -> None:
        """For input that cannot be calculated."""
        self.errors.append(Problem(place, message))

    def untrue(self, place: Origin, message: str) -> None:
        """Refuses an input folder. A built folder still opens, with this as a warning."""
        if (falsehood := Problem(place, message)) not in self.falsehoods:
            self.falsehoods.append(falsehood)

    def with_own_errors(self) -> "Problems":
        """For one table or exhibit, which must know whether it failed itself."""
        return Problems(warnings=self.warnings, falsehoods=self.falsehoods)

    def warn(self, place: Origin, message: str, kind: str) -> None:
        if (found := Problem(place, message, kind=kind)) not in self.warnings:
            self.warnings.append(found)

    def question(self, place: Origin, message: str, kind: str, certain: bool) -> None:
        """What is `certain` to print something false is refused. Anything else is a warning."""
        if certain:
            self.untrue(place, message)
        else:
            self.warn(place, message, kind)

    @contextmanager
    def gather(self) -> Iterator[None]:
        """Keep an InputError's messages and carry on."""
        try:
            yield
        except InputError as error:
            self.errors.extend(error.problems)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*dict.fromkeys(self.errors))


def misspells(typed: str, name: str) -> bool:
    """Whether two names differ only by case, spacing, and a slip of the keyboard in a word.

    Names that are merely alike do not: current and proposed rate, serious and non-serious,
    ALAE and ULAE, or two codes or years.
    """
    ours, theirs = (re.findall(r"[^\W\d_]+|\d+", text.casefold()) for text in (typed, name))
    if len(ours) == len(theirs):
        return bool(ours) and all(map(_same_word, ours, theirs))
    return "".join(ours) == "".join(theirs) and not re.search(r"\d", typed)


def _same_word(typed: str, word: str) -> bool:
    if typed.isdigit() or word.isdigit():
        return typed.lstrip("0") == word.lstrip("0")
    if typed == word or abs(len(typed) - len(word)) > 3:
        return typed == word
    if _one_slip(typed, word):
        return True
    typed, word = (re.sub(r"(.)\1+", r"\1", text) for text in (typed, word))
    return len(word) > 2 and (typed == word or _one_slip(typed, word))


def _one_slip(typed: str, word: str) -> bool:
    """A letter swapped, dropped, added or changed, where that is unlikely to make another word."""
    short, long = sorted((typed, word), key=len)
    at = next((at for at, letter in enumerate(short) if letter != long[at]), len(short))
    if len(long) > 2 and short == long[:at] + long[at : at + 2][::-1] + long[at + 2 :]:
        return True
    if len(long) < (4 if at else 6):
        return False
    if len(short) < len(long):
        return short[at:] == long[at + 1 :]
    # The last letter tells insurer from insured.
    return len(long) > 4 and at < len(long) - 1 and short[at + 1 :] == long[at + 1 :]


def suggest(word: str, known: Iterable[str], most: int = 1) -> str:
    """A sentence offering the known words that this one misspells, or nothing."""
    near = [name for name in dict.fromkeys(known) if misspells(word, name)]
    near.sort(key=lambda name: (name.casefold() != word.casefold(), abs(len(name) - len(word))))
    return f" Did you mean {listing(near[:most], 'or')}?" if near else ""


def suggest_or_list(word: str, known: Collection[str]) -> str:
    """A sentence offering the right spelling, or else all that is allowed."""
    allowed = f" It can be {listing(known, 'or', most=30)}." if known else ""
    return suggest(word, known) or allowed


def listing(items: Iterable[object], conjunction: str = "and", most: int = 12) -> str:
    """Items as a phrase: "a, b and c"."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def numbered(noun: str, numbers: Iterable[int], most: int = 12) -> str:
    """Rows or lines as a phrase: "row 4", or "rows 2 to 9, 14 and 15"."""
    ordered = sorted(set(numbers))
    phrases: list[str] = []
    named = 0
    for _, found in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
        if len(phrases) >= most:
            phrases.append(f"{len(ordered) - named:,} more")
            break
        run = [number for _, number in found]
        phrases += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
        named += len(run)
    return f"{noun}{'s' * (len(ordered) > 1)} {listing(phrases, most=len(phrases))}"


def in_rows(origin: Origin, rows: Collection[int], column: str | None = None) -> Origin:
    """Any number of a table's rows, or their cells in one column."""
    heads = [] if column is None else [column]
    if len(rows) == 1:
        return origin.cell(min(rows), column)
    words = [numbered("row", rows), *(f"column {head}" for head in heads)]
    return origin.part(", ".join(words), rows, heads)


def ranges(chosen: Iterable[str], order: Sequence[str]) -> list[str]:
    """Three or more that are neighbours in `order` become one phrase: "9.4 to 9.31"."""
    wanted = set(chosen)
    phrases: list[str] = []
    for (inside, _), found in groupby(order, lambda it: (it in wanted, it.rstrip("0123456789"))):
        if inside:
            run = list(found)
            phrases += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return phrases


def year_ranges(years: Collection[int]) -> list[str]:
    """Such as "2014 to 2016" and "2019"."""
    order = [str(year) for year in range(min(years), max(years) + 1)]
    return ranges(map(str, years), order)
