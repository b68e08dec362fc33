"""Next year's filing.toml, in which only the lines that change differ."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from pathlib import Path

from reportgen.built_folder.folder import is_built
from reportgen.exhibits.identity import APPROVAL, AS_FILED, Approval
from reportgen.figures.arithmetic import from_serial, to_serial
from reportgen.figures.expression import lift
from reportgen.figures.figure import Figure
from reportgen.figures.functions import years_after
from reportgen.filing.filing import Filing
from reportgen.next_year.carrying import path_from
from reportgen.next_year.links import YEAR, Links
from reportgen.next_year.own_settings import OwnSettings
from reportgen.next_year.typing_in import as_settings_file
from reportgen.origins import Origin, SettingPath
from reportgen.reading.settings.sections import Settings
from reportgen.reading.sources.where import in_words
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
    own = OwnSettings(inputs.folder)
    toml, review = own.toml, own.review
    _roll_section(own, ("filing",), inputs.identity, {}, links)
    # Next year's filing takes effect next year, whoever gave the date.
    toml.set(("filing", "effective_date"), _next_year(inputs.identity.effective_date))
    review.pop("filing.effective_date", None)
    for id, exhibit in filing.exhibits.items():
        carried = {
            path: filing.in_force_from if new is exhibit.effective_date else new
            for path, new in exhibit.carried_settings.items()
        }
        _roll_section(own, (id,), exhibit.settings, carried, links)
    for name, path in inputs.contents.earlier_filings.items():
        # From a built folder's copy of the inputs, a relative path leads nowhere.
        if not Path(path).is_absolute() and is_built(inputs.folder.path / path):
            own.set(("earlier_filings", name), path_from(target, inputs.folder.path / path))
        own.note(("earlier_filings", name), _REFERRED_TO)
    for name, source in inputs.identity.sources.items():
        for head, condition in source.where.items():
            if not source.holds_ids(head) and YEAR.search(in_words(condition)):
                own.note(("filing", "sources", name, "where", head), _NAMES_A_YEAR)
    for check in (check for check in inputs.identity.checks if YEAR.search(check.that)):
        review[f"filing.checks.{check.name}"] = _NAMES_A_YEAR
    for name in inputs.identity.accepted:
        own.note(("filing", "accepted", name), _ACCEPTED)
    for entry in inputs.listings:
        if YEAR.search(entry.title):
            review[f"exhibits.{entry.id}.title"] = _NAMES_A_YEAR
    review |= {n: CARRIED for n in ("inferred", "paragraphs") if getattr(inputs.contents, n)}
    if approval := inputs.identity.approved:
        _leave_approval(own, approval)
    review |= table_review

    for item in review.keys() & (toml.get(("review",)) or ()):
        toml.set(("review", item), review.pop(item))
    toml.add(("review",), review, _TO_REVIEW)
    return as_settings_file(toml, inputs.folder)


def _leave_approval(own: OwnSettings, approval: Approval) -> None:
    """Take out what `approve` wrote, and go on from the dates that it gave."""
    toml = own.toml
    listed = [entry.get("id") for entry in toml.get(("exhibits",)) or ()]
    for path in (("filing", "approved"), (APPROVAL,), ("earlier_filings", AS_FILED)):
        toml.remove(path)
    if APPROVAL in listed:
        toml.remove(("exhibits", listed.index(APPROVAL)))
    if toml.get(("earlier_filings",)) == {}:
        toml.remove(("earlier_filings",))
    toml.set(("filing", "effective_date"), _next_year(approval.effective_date))
    if toml.get(("filing", "renewal_date")):
        toml.set(("filing", "renewal_date"), _next_year(approval.for_renewals))
    ours = (f"{APPROVAL}.", f"earlier_filings.{AS_FILED}")
    for item, note in list(own.review.items()):
        if note == PROPOSED or item.startswith(ours):
            del own.review[item]
    toml.text = toml.text.rstrip("\r\n") + ("\r\n" if "\r\n" in toml.text else "\n")


def _roll_section(
    own: OwnSettings,
    section: SettingPath,
    settings: Settings,
    carried: Mapping[SettingPath, Figure],
    links: Links,
) -> None:
    typed = own.typed(section)
    for name, value in settings:
        if name not in typed:
            continue
        path, rule = (*section, name), settings.declared(name)["roll"]
        if handed_on := {(*section, *at): new for at, new in carried.items() if at[0] == name}:
            for place, new in handed_on.items():
                number = from_serial(new.value) if new.format.style == "date" else new.value
                own.set_number(place, number, new.source)
                own.note(place, PROPOSED)
        elif isinstance(value, Link):
            if not links.renews(value, links.place(*path)):
                own.set(path, "")
        elif rule == "advance" and isinstance(value, list):
            for at, year in enumerate(value):
                own.set((*path, at), year + 1)
            own.note(path, _MOVED)
        elif rule == "advance":
            own.set(path, _next_year(value) if isinstance(value, date) else value + 1)
            own.note(path, _MOVED)
        elif rule == "blank":
            _blank(own, path, value, links)
        elif rule == "drop" and value:
            own.note(path, f"The last filing's were dropped: {', '.join(value)}.")
            for part in value:
                own.remove((*path, part))
        elif rule == "review":
            _carry(own, path, value, links)
        elif isinstance(value, str) and YEAR.search(value):
            own.note(path, _NAMES_A_YEAR)


def _next_year(day: date) -> date:
    return from_serial(years_after(lift(to_serial(day)), 1).evaluate())


def _is_link_that(test: Callable[[Link, Origin], bool], value: object) -> bool:
    if isinstance(value, Entry) and isinstance(value.value, Link):
        return test(value.value, value.place)
    return False


def _blank(own: OwnSettings, path: SettingPath, value: object, links: Links) -> None:
    if isinstance(value, dict | Settings):
        for part, entry in dict(value).items():
            _blank(own, (*path, part), entry, links)
    elif not _is_link_that(links.renews, value):
        own.set_number(path, "")


def _blank_links(
    own: OwnSettings, path: SettingPath, by_year: Iterable[tuple[str | int, Entry]], links: Links
) -> None:
    """Each of these numbers passes to the next year, which a link to one year's value must not."""
    for year, entry in by_year:
        if isinstance(entry.value, Link) and not links.renews(entry.value, entry.place):
            own.set_number((*path, year), "")


def _carry(own: OwnSettings, path: SettingPath, value: object, links: Links) -> None:
    if isinstance(value, Settings) and any(value.declared(n)["roll"] != "review" for n, _ in value):
        _roll_section(own, path, value, {}, links)
    elif isinstance(value, list) and value and all(hasattr(item, "name") for item in value):
        # Of a worksheet, only what was typed in needs a look: its formulas work as before.
        for at, item in enumerate(value):
            if any(_goes_stale(item, links)):
                own.note((*path, at), CARRIED, item.name)
    elif isinstance(value, list) and value and all(isinstance(item, Entry) for item in value):
        _blank_links(own, path, enumerate(value), links)
        own.note(path, CARRIED)
    elif isinstance(value, dict) and value and all(map(YEAR.fullmatch, value)):
        _blank_links(own, path, value.items(), links)
        for year in sorted(value, reverse=True):
            own.rename((*path, year), str(int(year) + 1))
        own.note(path, _MOVED)
    elif value not in ("", [], False) and not _is_link_that(links.renews, value):
        own.note(path, _DATED if _is_link_that(links.is_dated, value) else CARRIED)


def _goes_stale(value: object, links: Links) -> Iterator[bool]:
    if isinstance(value, Entry):
        yield not isinstance(value.value, Link) or links.is_dated(value.value, value.place)
    elif isinstance(value, str):
        yield bool(YEAR.search(value) or re.search(r"\w:\w", value))
    elif isinstance(value, dict | Settings):
        for part in dict(value).values():
            yield from _goes_stale(part, links)
