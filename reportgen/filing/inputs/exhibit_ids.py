"""Which exhibit an option of a command names. Nothing is calculated to find it."""

from collections.abc import Iterable

from reportgen.problems import InputError, listing, suggest
from reportgen.reading.folder.files import Folder


def exhibit_id(name: str, folders: Iterable[Folder], option: str, lack: str) -> str:
    """By its id or its number, as the last of the `folders` that has either means it."""
    known: dict[str, str] = {}
    for folder in folders:
        numbers = {e["id"].strip(): str(e.get("number", "")) for e in folder.document["exhibits"]}
        known |= {number.strip().casefold() or id: id for id, number in numbers.items()}
        known |= {id: id for id in numbers}
    if name.casefold() not in known:
        ids = listing(dict.fromkeys(known.values()), most=len(known))
        hint = suggest(name, known) or f" The ids are {ids}."
        raise InputError.at(option, f"{lack} {name}.{hint}")
    return known[name.casefold()]
