"""The parts of filing.toml that belong to no one exhibit."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field

from reportgen.exhibits.registry import TYPES
from reportgen.problems import Problems, listing, suggest, suggest_or_list
from reportgen.reading.folder.files import Folder
from reportgen.reading.settings.sections import Name, Settings, Words, setting

# Each part that can be listed alone, with the type of exhibit that it is a part of.
PARTS = {part: kind.name for kind in TYPES.values() for part in kind.parts}
# The words that may stand before a colon in prose.
PLACEHOLDERS = ("change", "line", "page", "exhibit", "blank")


class Listing(Settings):
    """One entry of [[exhibits]]: an exhibit, or a part of one that is listed alone."""

    id: Name = setting("Names the exhibit's section of filing.toml, and begins its figures' ids.")
    type: Words = setting("The type of exhibit, or of part, if that is not its id.", "")
    number: Words = setting("The exhibit's number, which begins its page numbers.", "")
    title: Words = setting("Its title. Needed for a worksheet, prose or an attachment.", "")
    of: Words = setting("For a part: the id of its exhibit, if there could be doubt.", "")
    tables: dict[str, Words] = setting("Other names for its tables, by their usual names.", {})
    print: bool = setting("With false it is calculated, and kept off the pages.", True)
    manual: bool = setting("It is of the [rate manual](after-filing.md#the-manuals-pages).", False)

    @property
    def kind(self) -> str:
        return self.type or self.id


class Contents(Settings):
    """The top of filing.toml: the list of exhibits, and what concerns them all."""

    exhibits: Annotated[list[Listing], Field(min_length=1)] = setting("The exhibits, in order.")
    earlier_filings: dict[Name, Words] = setting(
        "Built folders that links may refer to, by a short name. Paths start from this folder.", {}
    )
    inferred: dict[str, Words] = setting(
        "Inputs that were inferred and not observed: a note by figure id. `*` matches anything.", {}
    )
    review: dict[str, Words] = setting(
        "What `roll` carried over. Delete each line once it has been reviewed.", {}
    )
    paragraphs: dict[str, Words] = setting(
        'Markdown in place of a built-in paragraph or footnote, by "exhibit.name".', {}
    )


RESERVED = {"format", "filing", *Contents.model_fields}


def check_listings(
    listings: Sequence[Listing], document: Mapping[str, Any], folder: Folder, problems: Problems
) -> list[Listing]:
    """The listings that can be used, each part with `of` filled in."""
    sound: list[Listing] = []
    for at, entry in enumerate(listings):
        fault = _fault(entry, listings[:at], listings)
        if isinstance(section := document.get(entry.id), dict) and section.get("print") is False:
            entry = entry.model_copy(update={"print": False})
        if not fault and entry.kind in PARTS:
            entry = entry.model_copy(update={"of": _owners(entry, listings)[0]})
            if any((other.kind, other.of) == (entry.kind, entry.of) for other in sound):
                fault = f"the {entry.kind} of {entry.of} is already listed."
        if fault:
            problems.error(folder.place("exhibits", at), fault)
        else:
            sound.append(entry)
    if len(sound) == len(listings) and not any(entry.print for entry in sound):
        problems.untrue(folder.place("exhibits"), "no exhibit prints. Let one print.")
    ids = [entry.id for entry in listings if entry.kind not in PARTS]
    for name in document:
        if name not in RESERVED and name not in ids:
            hint = suggest(name, [*ids, *sorted(RESERVED)])
            hint = hint or f" List it under [[exhibits]], which has {listing(ids, most=30)}."
            problems.error(folder.place(name), f"no exhibit has this id.{hint}")
    return sound


def _owners(part: Listing, listings: Sequence[Listing]) -> list[str]:
    return [e.id for e in listings if e.kind == PARTS[part.kind] and part.of in ("", e.id)]


def _fault(entry: Listing, before: Sequence[Listing], listings: Sequence[Listing]) -> str:
    if entry.id in RESERVED or any(entry.id == other.id for other in before):
        return f"the id {entry.id} is taken. Choose another."
    if entry.number and any(entry.number.casefold() == other.number.casefold() for other in before):
        return f"two exhibits are numbered {entry.number}."
    if not re.fullmatch(r"[A-Za-z0-9-]{0,10}", entry.number):
        return f'"{entry.number}" cannot number pages. Use up to ten letters, digits and hyphens.'
    if entry.kind in PARTS:
        if len(_owners(entry, listings)) != 1:
            return (
                f"{entry.kind} needs one {PARTS[entry.kind]} exhibit. List it, or name it in `of`."
            )
        return ""
    if entry.kind not in TYPES:
        known = [*TYPES, *PARTS]
        hint = suggest(entry.kind, known) or f" Set type to {listing(known, 'or')}."
        return f"there is no type of exhibit named {entry.kind}.{hint}"
    if not entry.title and not TYPES[entry.kind].title:
        return f"an exhibit of type {entry.kind} needs a title."
    tables = [spec.name for spec in TYPES[entry.kind].tables]
    for name in sorted(entry.tables.keys() - set(tables)):
        return f"this exhibit reads no table named {name}.{suggest_or_list(name, tables)}"
    return ""
