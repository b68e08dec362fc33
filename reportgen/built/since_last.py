"""Which pages a build changes in the folder that it replaces."""

from collections.abc import Callable, Collection, Mapping

from reportgen.built.fingerprint import is_from_this_program
from reportgen.built_folder.folder import BuiltFolder
from reportgen.built_folder.manifest import Manifest
from reportgen.built_folder.names import with_pages
from reportgen.problems import InputError


def pages(
    last: BuiltFolder, files: Mapping[str, bytes], now: Manifest
) -> tuple[list[str], list[str]]:
    """The labels of the pages changed and dropped since the `last` build."""
    was = last.manifest
    if is_from_this_program(was):
        before, after = _with_marks(was), _with_marks(now)
    else:  # its hashes may have been made in another way, so look at the pages themselves
        try:
            before, after = _drawn(was.files, last.read), _drawn(files, files.__getitem__)
        except InputError:
            before, after = was.words, now.words
    changed, dropped = page_changes(before, after)
    # Pages that one of the two builds did not set cannot be compared.
    if was.only:
        changed = [label for label in changed if label in before]
    return changed, [] if now.only else dropped


def page_changes(
    before: Mapping[str, str], after: Mapping[str, str]
) -> tuple[list[str], list[str]]:
    """The pages that are new or show something else, and those that are gone."""
    changed = [label for label, content in after.items() if before.get(label) != content]
    return changed, [label for label in before if label not in after]


def _with_marks(manifest: Manifest) -> dict[str, str]:
    return {page: seen + manifest.revised.get(page, "") for page, seen in manifest.pages.items()}


def _drawn(names: Collection[str], read: Callable[[str], bytes]) -> dict[str, str]:
    from reportgen.render.typesetting.page_hashes import Drawings

    drawn = (Drawings(read(name)).by_label() for name in with_pages(names))
    return {label: seen for pages in drawn for label, seen in pages.items()}
