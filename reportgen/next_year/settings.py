"""Next year's filing.toml, in which only the lines that change differ."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from pathlib import Path

from reportgen.built_folder.folder import is_built
from reportgen.figures.arithmetic import from_serial, to_serial
from reportgen.figures.expression import lift
from reportgen.figures.figure import Figure
from reportgen.figures.functions import years_after
from reportgen.figures.parser import has_constant
from reportgen.filing.filing import Filing
from reportgen.next_year.links import YEAR, Links
from reportgen.origins import Origin, SettingPath
from reportgen.reading.folder.encodings import as_utf8, encoded_like
from reportgen.reading.folder.files import SETTINGS_FILE
from reportgen.reading.settings.sections import Settings
from reportgen.reading.sources.where import in_words
from reportgen.reading.toml.editing import TomlText
from reportgen.reading.values.cells import Link
from reportgen.reading.values.entry import Entry

CARRIED = "Carried over from the last filing."
PROPOSED = "The last filing's proposal. Change it to what was approved."
_TO_REVIEW = "Delete each line once it is reviewed. `build --final` waits for that."
_REFERRED_TO = "The filing that the last one referred to. Check its path."
_ACCEPTED = "The last filing accepted this. Is its reason still true?"
_MOVED = "Moved on one year."
_NAMES_A_YEAR = "It names a year."
_DATED = "Its link leads to one year's figure, or to an earlier filing's."


def roll_settings(
    filing: Filing, links: Links, table_review: Mapping[str, str], target: Path
) -> bytes:
    inputs = filing.inputs
    old = inputs.folder.files[SETTINGS_FILE]
    text = as_utf8(old, SETTINGS_FILE, inputs.folder.code_page).decode()
    toml = TomlText(re.sub(r"\r(?!\n)", "\n", text))
    review: dict[str, str] = {}
    _roll_section(toml, ("filing",), inputs.identity, {}, review, links)
    del review["filing.effective_date"]
    for id, exhibit in filing.exhibits.items():
        _roll_section(toml, (id,), exhibit.settings, exhibit.carried_settings, review, links)
    for name, path in inputs.contents.earlier_filings.items():
        # From a built folder's copy of the inputs, a relative path leads nowhere.
        if not Path(path).is_absolute() and is_built(inputs.folder.path / path):
            toml.set(("earlier_filings", name), _path_from(target, inputs.folder.path / path))
        review[f"earlier_filings.{name}"] = _REFERRED_TO
    for name, source in inputs.identity.sources.items():
        for head, condition in source.where.items():
            if not source.holds_ids(head) and YEAR.search(in_words(condition)):
                review[f"filing.sources.{name}.where.{head}"] = _NAMES_A_YEAR
    for check in (check for check in inputs.identity.checks if YEAR.search(check.that)):
        review[f"filing.checks.{check.name}"] = _NAMES_A_YEAR
    for name in inputs.identity.accepted:
        review[f"filing.accepted.{name}"] = _ACCEPTED
    for entry in inputs.listings:
        if YEAR.search(entry.title):
            review[f"exhibits.{entry.id}.title"] = _NAMES_A_YEAR
    review |= {n: CARRIED for n in ("inferred", "paragraphs") if getattr(inputs.contents, n)}
    review |= table_review

    for item in review.keys() & (toml.get(("review",)) or ()):
        toml.set(("review", item), review.pop(item))
    toml.add(("review",), review, _TO_REVIEW)
    text = toml.text if "\n" in text else toml.text.replace("\n", "\r")
    return encoded_like(text, old, SETTINGS_FILE) or text.encode()


def _path_from(start: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:  # on Windows, no relative path leads to another drive
        return path.resolve().as_posix()


def _roll_section(
    toml: TomlText,
    section: SettingPath,
    settings: Settings,
    carried: Mapping[str, Figure],
    review: dict[str, str],
    links: Links,
) -> None:
    typed = toml.get(section) or {}
    for name, value in settings:
        if name not in typed:
            continue
        path, rule = (*section, name), settings.declared(name)["roll"]
        key = ".".join(map(str, path))
        if name in carried:
            new = carried[name]
            _set(toml, path, from_serial(new.value) if new.format.style == "date" else new.value)
            review[key] = PROPOSED
        elif isinstance(value, Link):
            if not links.renews(value, links.place(*path)):
                toml.set(path, "")
        elif rule == "advance" and isinstance(value, list):
            for at, year in enumerate(value):
                toml.set((*path, at), year + 1)
            review[key] = _MOVED
        elif rule == "advance":
            toml.set(path, _next_year(value) if isinstance(value, date) else value + 1)
            review[key] = _MOVED
        elif rule == "blank":
            _blank(toml, path, value, links)
        elif rule == "drop" and value:
            review[key] = f"The last filing's were dropped: {', '.join(value)}."
            for part in value:
                toml.remove((*path, part))
        elif rule == "review":
            _carry(toml, path, value, review, links)
        elif isinstance(value, str) and YEAR.search(value):
            review[key] = _NAMES_A_YEAR


def _next_year(day: date) -> date:
    return from_serial(years_after(lift(to_serial(day)), 1).evaluate())


def _set(toml: TomlText, path: SettingPath, value: object) -> None:
    """A reason was for the old value, so it goes with it."""
    old = toml.get(path)
    toml.set((*path, "value") if isinstance(old, dict) else path, value)
    if isinstance(old, dict) and "reason" in old:
        toml.set((*path, "reason"), "")


def _is_link_that(test: Callable[[Link, Origin], bool], value: object) -> bool:
    if isinstance(value, Entry) and isinstance(value.value, Link):
        return test(value.value, value.place)
    return False


def _blank(toml: TomlText, path: SettingPath, value: object, links: Links) -> None:
    if isinstance(value, dict | Settings):
        for part, entry in dict(value).items():
            _blank(toml, (*path, part), entry, links)
    elif not _is_link_that(links.renews, value):
        _set(toml, path, "")


def _blank_links(
    toml: TomlText, path: SettingPath, by_year: Iterable[tuple[str | int, Entry]], links: Links
) -> None:
    """Each of these numbers passes to the next year, which a link to one year's value must not."""
    for year, entry in by_year:
        if isinstance(entry.value, Link) and not links.renews(entry.value, entry.place):
            _set(toml, (*path, year), "")


def _carry(
    toml: TomlText, path: SettingPath, value: object, review: dict[str, str], links: Links
) -> None:
    key = ".".join(map(str, path))
    if isinstance(value, Settings) and any(value.declared(n)["roll"] != "review" for n, _ in value):
        _roll_section(toml, path, value, {}, review, links)
    elif isinstance(value, list) and value and all(hasattr(item, "name") for item in value):
        # Of a worksheet, only what was typed in needs a look: its formulas work as before.
        for item in value:
            if any(_goes_stale(item, links)):
                review[f"{key}.{item.name}"] = CARRIED
    elif isinstance(value, list) and value and all(isinstance(item, Entry) for item in value):
        _blank_links(toml, path, enumerate(value), links)
        review[key] = CARRIED
    elif isinstance(value, dict) and value and all(map(YEAR.fullmatch, value)):
        _blank_links(toml, path, value.items(), links)
        for year in sorted(value, reverse=True):
            toml.rename((*path, year), str(int(year) + 1))
        review[key] = _MOVED
    elif value not in ("", [], False) and not _is_link_that(links.renews, value):
        review[key] = _DATED if _is_link_that(links.is_dated, value) else CARRIED


def _goes_stale(value: object, links: Links) -> Iterator[bool]:
    if isinstance(value, Entry):
        yield not isinstance(value.value, Link) or links.is_dated(value.value, value.place)
    elif isinstance(value, str):
        yield bool(YEAR.search(value) or re.search(r"\w:\w", value))
    elif isinstance(value, dict | Settings):
        yield any(map(has_constant, getattr(value, "typed_formulas", ())))
        for part in dict(value).values():
            yield from _goes_stale(part, links)
