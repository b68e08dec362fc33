"""[filing.accepted]: warnings that the actuary has answered with a reason."""

from collections.abc import Iterable, Mapping

from reportgen.problems import Problem, name_of, suggest
from reportgen.reading.folder.files import Folder

# The kinds of warning that only arise once a filing is calculated, as its pages are made.
_OF_PAGES = ("unused_template", "missing_characters", "missing_font", "attachment", "pdf")
_OF_FINAL_BUILDS = ("example_words", "own_figures")


class Acceptances:
    """Takes the accepted warnings out of those that it is shown, and remembers them."""

    def __init__(self, reasons: Mapping[str, str], folder: Folder) -> None:
        self._reasons, self._folder = reasons, folder
        self._seen: set[str] = set()
        # Each warning that was accepted, with its reason.
        self.accepted: dict[str, str] = {}

    def sift(self, warnings: Iterable[str]) -> list[str]:
        left = []
        for warning in warnings:
            self._seen.add(name := name_of(warning))
            if name in self._reasons:
                self.accepted[warning] = self._reasons[name]
            else:
                left.append(warning)
        return left

    def unanswered(self, pages_made: bool = False) -> list[str]:
        """A warning for each acceptance that answers none, of a kind that could have arisen."""
        to_come = _OF_FINAL_BUILDS + (() if pages_made else _OF_PAGES)
        return [
            Problem(
                self._folder.place("filing", "accepted", name),
                "no warning has this name now, so it "
                f"accepts nothing.{suggest(name, sorted(self._seen)) or ' Delete it.'}",
            )
            for name in self._reasons
            if name not in self._seen and not name.endswith(to_come)
            # A method's may answer another filing's warning.
            if not self._folder.is_of_method(self._folder.place("filing", "accepted", name).file)
        ]
