"""Keeps the workers busy while sheets are still composed.

It guesses which batches `paginate` will ask for. They are known by their hashes, so a wrong guess
costs time and changes no page.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

from reportgen.problems import InputError
from reportgen.render.figure_writer import PAGE_TOKEN
from reportgen.render.html.compose import Composed, Composer
from reportgen.render.typesetting.chapters import Chapter, Numbering, references_sent_home
from reportgen.render.typesetting.pagination import (
    SHEETS_TO_A_BATCH,
    is_long,
    measure,
    numbered_batch,
    split_for_batches,
    to_measure,
    trial,
)
from reportgen.render.typesetting.typesetter import Typesetter


def head_start(composer: Composer, typesetter: Typesetter) -> Callable[[Chapter], None]:
    """What to call after each sheet, so that batches begin as soon as they can be guessed."""
    taken: dict[Chapter, int] = {}
    unmeasured: dict[Chapter, list[Composed]] = {}
    later_pages: dict[Chapter, int] = {}

    def on_new_sheet(chapter: Chapter) -> None:
        at, long = taken.setdefault(chapter, 0), unmeasured.setdefault(chapter, [])
        if len(chapter.sheets) == SHEETS_TO_A_BATCH:
            _start_all_but_last(composer, typesetter, list(taken))
        *whole, _ = split_for_batches(chapter.sheets[at:], chapter.unnumbered)
        for batch in whole:
            if long and len(batch) == SHEETS_TO_A_BATCH:  # only now is the wait worth while
                found, _close = measure(composer, typesetter, [(chapter, sheet) for sheet in long])
                later_pages[chapter] = later_pages.get(chapter, 0) + sum(map(len, found.values()))
                long.clear()
            if is_long(batch[0]) and batch[0] is not chapter.unnumbered:
                long.append(batch[0])
                typesetter.start(trial(composer, chapter, batch[0]))
            elif not long and not any(PAGE_TOKEN.search(sheet.html) for sheet in batch):
                count = (at if chapter.opening else at + 1) + later_pages.get(chapter, 0)
                count -= sum(sheet.shares for sheet in chapter.sheets[:at])
                typesetter.start(numbered_batch(composer, chapter, batch, str, count or None))
            at = taken[chapter] = at + len(batch)

    return on_new_sheet


def _start_all_but_last(
    composer: Composer, typesetter: Typesetter, chapters: Sequence[Chapter]
) -> None:
    overruns, close = measure(composer, typesetter, to_measure(chapters[:-1]))
    numbering = Numbering(chapters, overruns)
    fill = numbering.of(references_sent_home(composer, chapters)).fill
    for chapter in chapters[:-1]:
        for batch in split_for_batches(chapter.sheets, chapter.unnumbered):
            count = numbering.counts.get(batch[0].key)
            with suppress(InputError):  # it quotes a page that is still to come
                guess = numbered_batch(composer, chapter, batch, fill, count, overruns, close)
                typesetter.start(guess)
