"""What the commands say. Results go to standard output, and all else to standard error."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.built_folder.folder import BuiltFolder, is_built
from reportgen.built_folder.names import AMENDED, EXHIBITS, FILING_PDF, VOLUMES
from reportgen.cli.streams import one_line, terminal
from reportgen.problems import InputError, counted, listing, name_of, ranges

if TYPE_CHECKING:
    from reportgen.commands.amending import Amendment
    from reportgen.commands.approving import Approved
    from reportgen.commands.building import Build
    from reportgen.commands.checking import Check


def write(text: str) -> None:
    # By line, as one long write to an unbuffered pipe can stop short without an error.
    for line in text.splitlines(keepends=True):
        sys.stdout.write(line)


def aside(text: str) -> None:
    sys.stdout.flush()
    print(text, file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        name = name_of(warning)
        aside(f"warning: {one_line(warning)}{name and f'  (name: {name})'}")


def report_error(error: InputError, outcome: str = "") -> None:
    for line in error.problems:
        # A message's own further lines are indented.
        aside("\n  ".join(map(one_line, line.split("\n  "))))
    warn(error.warnings)
    if outcome:
        aside(one_line(outcome))


def without_methods(paths: Sequence[Path]) -> list[Path]:
    from reportgen.commands.folders import among

    filings, methods = among(paths)
    for method in methods:
        aside(one_line(f"{method} is a method of the others, and no filing itself."))
    return filings


@contextmanager
def progress_bar(name: str) -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    console = Console(file=terminal())
    with Progress(
        *columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False
    ) as bar:
        task = bar.add_task(one_line(name), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _pages(chosen: Sequence[str], order: Sequence[str]) -> str:
    phrases = ranges(chosen, order)
    return listing(phrases, most=len(phrases))


def _headlines_by_id(built: Build) -> Iterator[str]:
    before = built.previous_headlines
    for id, now in built.headlines.items():
        if before is None:
            yield f"{id} = {now}"
        elif before.get(id) != now:
            yield f"{id}: {before.get(id, 'none')} → {now}"


def _headlines_in_words(built: Build) -> Iterator[str]:
    manifest = BuiltFolder.open(built.folder).manifest
    for id, now in built.headlines.items():
        was = (built.previous_headlines or {}).get(id, now)
        words = manifest.in_words.get(id)
        value = now if was == now else f"{was} → {now}"
        label = manifest.labels.get(id, id)
        yield f"{label}: {value}{f', {words}' if words else ''}  [{id}]"


def report_build(built: Build) -> None:
    warn(built.warnings)
    whole = built.folder / FILING_PDF
    made = whole if whole.exists() else next((built.folder / EXHIBITS).glob("*.pdf"))
    print(f"{made}: {counted(len(built.pages), 'page')}")
    if built._lineage:
        print(f"  {one_line(built._lineage)}")
    if built.set_aside:
        print(f"  The final build that was here is set aside in {built.set_aside}")
    if made != whole:
        print("  There is no filing.pdf until the next whole build, as it would disagree.")
    if volumes := list(built.folder.glob(f"{VOLUMES}/volume-*.pdf")):
        where = volumes[0].parent
        print(f"  It is over max_file_size, so {where} has it in {len(volumes)} volumes.")
    before = built.previous_headlines
    lines = _headlines_in_words(built) if sys.stdout.isatty() else _headlines_by_id(built)
    for line in lines:
        print(f"  {one_line(line)}")
    if before is None:
        return
    if built.headlines.items() <= before.items():
        print("  No headline figure changed since the last build.")
    if changed := built.changed_pages:
        print(f"  {counted(len(changed), 'page')} changed: {_pages(changed, built.pages)}.")
    else:
        print("  No page changed.")
    if built.dropped_pages:
        print(f"  Dropped: {_pages(built.dropped_pages, built.dropped_pages)}.")


def report_check(filing: Path, checked: Check) -> None:
    warn(checked.warnings)
    for warning, reason in checked._accepted.items():
        print(one_line(f"accepted: {warning} Reason: {reason}"))
    for line in [*checked.unfinished, *checked.altered]:
        if line not in checked.warnings:
            print(one_line(line))
    ties = checked.tie_out
    for tie in ties[~ties["agrees"]].itertuples():
        print(f"{tie.place}: {tie.figure} prints as {tie.printed}, and {tie.expected} is expected.")
    if is_built(filing):
        print(f"{filing} {'differs from' if checked.altered else 'agrees with'} its manifest.")
    elif ties.empty:
        print(f"{filing} is valid. It has no expected.csv to tie out against.")
    else:
        print(f"{filing}: {ties['agrees'].sum():,} of {len(ties):,} expected figures tie out.")
        for inferred, what in (
            (False, "rest on no inferred input"),
            (True, "rest on inferred inputs, and are no independent evidence"),
        ):
            if (own := ties[ties["inferred"] == inferred]).size and ties["inferred"].any():
                print(f"  {own['agrees'].sum():,} of {len(own):,} that {what}")
    for line in checked._method:
        print(f"  {one_line(line)}")


def report_approval(approved: Approved) -> None:
    warn(approved.warnings)
    pages = approved.pages
    print(f"{approved.folder}: {counted(len(pages), 'page')}: {_pages(pages, pages)}")
    for id, text in approved.headlines.items():
        filed = approved.filed_headlines.get(id, text)
        print(f"  {id}: {text}, " + ("as filed" if filed == text else f"where {filed} was filed"))


def report_amendment(amendment: Amendment) -> None:
    warn(amendment.warnings)
    pages, withdrawn = amendment.replaced_pages, amendment.withdrawn_pages
    order = list(BuiltFolder.open(amendment.folder / AMENDED).manifest.pages)
    print(f"{amendment.folder}: {counted(len(pages), 'replacement page')}: {_pages(pages, order)}")
    if withdrawn:
        print(f"  Withdrawn: {_pages(withdrawn, withdrawn)}")
    for file in sorted(amendment.folder.glob("*.pdf")):
        print(f"  {file.name}")
