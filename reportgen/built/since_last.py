"""Which pages a build changes in the folder that it replaces."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from reportgen.built.manifest import is_from_this_program, page_changes
from reportgen.problems import InputError
from reportgen.reading import built_folder


def pages(
    target: Path, last: dict[str, Any], files: Mapping[str, bytes], facts: Mapping[str, Any]
) -> tuple[list[str], list[str]]:
    """The labels of the pages changed and dropped since the build that is still at `target`."""
    if is_from_this_program(last):
        before, after = _with_marks(last), _with_marks(facts)
    else:  # its hashes may have been made in another way, so look at the pages themselves
        try:
            before = _drawn(
                last["files"], lambda name: built_folder.read_verified(target, last, name)
            )
            after = _drawn(files, files.__getitem__)
        except InputError:
            before, after = built_folder.words_of(last), built_folder.words_of(facts)
    changed, dropped = page_changes(before, after)
    # Pages that one of the two builds did not set cannot be compared.
    if last.get("only"):
        changed = [label for label in changed if label in before]
    return changed, [] if facts["only"] else dropped


def _with_marks(manifest: Mapping[str, Any]) -> dict[str, str]:
    marks = manifest.get("revised", {})
    return {
        label: seen + marks.get(label, "")
        for label, seen in built_folder.pages_of(manifest).items()
    }


def _drawn(names: Collection[str], read: Callable[[str], bytes]) -> dict[str, str]:
    from reportgen.render.typesetting.page_hashes import Drawings

    exhibits = [name for name in names if name.rpartition("/")[0] == "exhibits"]
    found: dict[str, str] = {}
    for name in ["filing.pdf"] if "filing.pdf" in names else exhibits:
        found |= Drawings(read(name)).by_label()
    return found
