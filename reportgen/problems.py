"""What is wrong with a filing, said as place, cause and cure."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import groupby


class InputError(Exception):
    """A filing cannot be used as it stands. `problems` holds one message for each fault."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = list(problems)
        self.warnings: list[str] = []

    def __str__(self) -> str:
        return "\n".join(self.problems)


@dataclass
class Problems:
    """Gathers messages, so that one run reports them all."""

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Faults that can be calculated through, but would put something false on a page.
    falsehoods: list[str] = field(default_factory=list)

    def error(self, place: str, message: str) -> None:
        """For input that cannot be calculated."""
        self.errors.append(f"{place}: {message}")

    def untrue(self, place: str, message: str) -> None:
        """Refuses an input folder. A built folder still opens, with this as a warning."""
        if (falsehood := f"{place}: {message}") not in self.falsehoods:
            self.falsehoods.append(falsehood)

    def with_own_errors(self) -> "Problems":
        """For one table or exhibit, which must know whether it failed itself."""
        return Problems(warnings=self.warnings, falsehoods=self.falsehoods)

    def warn(self, place: str, message: str) -> None:
        if (warning := f"{place}: {message}") not in self.warnings:
            self.warnings.append(warning)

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


def suggest(word: str, known: Iterable[str], most: int = 1) -> str:
    """A sentence offering the nearest known words, or nothing."""
    spellings = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), spellings, n=most, cutoff=0.6)
    return f" Did you mean {listing([spellings[name] for name in near], 'or')}?" if near else ""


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


def ranges(chosen: Iterable[str], order: Sequence[str]) -> list[str]:
    """Three or more that are neighbours in `order` become one phrase: "9.4 to 9.31"."""
    wanted = set(chosen)
    phrases: list[str] = []
    for (inside, _), found in groupby(order, lambda it: (it in wanted, it.rstrip("0123456789"))):
        if inside:
            run = list(found)
            phrases += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return phrases
