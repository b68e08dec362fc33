"""Times whole processes on a statewide filing, beside LibreOffice printing the same pages."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

import pikepdf
import psutil

from benchmarks.book import make_book
from benchmarks.browser import first_page_shown
from benchmarks.long_schedule import make_long_schedule
from benchmarks.loss_run import make_loss_run
from benchmarks.many_states import make_states
from benchmarks.released import make_released
from benchmarks.statewide import make_statewide
from reportgen.built_folder.folder import BuiltFolder
from reportgen.commands.opening import open_filing
from reportgen.render import pango
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer
from reportgen.render.typesetting.chapters import Numbering, compose_chapters
from reportgen.workbook.book import write_workbook

REPORTGEN = (sys.executable, "-m", "reportgen")
MOST_TIMES, MOST_GIB = 12, 2
MOST_MEGABYTES, MOST_TO_FIRST_PAGE = 10, 0.05
SCHEDULE_ROWS = 5_000
POLICY_ROWS, MOST_BOOK_TIMES, MOST_STEPS_TIMES = 1_000_000, 3, 2
TRANSACTIONS, MOST_RUN_TIMES, MOST_RUN_GIB = 5_000_000, 2, 2.5
STATES, MOST_STATE_TIMES = 24, 8
# A corrected claim must move one of these, and with it the rates of a whole industry group.
TEST_FACTORS = "class_rates.test_correction"

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Work:
    """The folders of one size of filing."""

    root: Path
    name: str = "statewide"

    @property
    def filing(self) -> Path:
        return self.root / self.name

    @property
    def built(self) -> Path:
        return self.root / "output" / self.name

    @property
    def filed(self) -> Path:
        """A copy of the build before the correction."""
        return self.root / "filed"

    @property
    def workbook(self) -> Path:
        return self.root / "values.xlsx"

    def build(self) -> Command:
        return *REPORTGEN, "build", self.filing, "-o", self.built.parent

    @property
    def page(self) -> Path:
        return self.root / "review.html"

    def view(self) -> Command:
        return *REPORTGEN, "view", self.filing, "-o", self.page, "--no-open"

    def diff(self, new: Path, *options: str | Path) -> Command:
        return *REPORTGEN, "diff", self.filed, new, *options

    def what_if(self) -> Command:
        """Another medical trend, which moves the indication and with it the class rates."""
        change = "indication.medical_trend.selected={points = 8}"
        return *REPORTGEN, "what-if", self.filing, "--set", change

    def redline(self, new: Path) -> Command:
        if _test_factors(self.filed) == _test_factors(self.built):
            sys.exit("The corrected claim moved no test factor.")
        return self.diff(new, "--pdf", self.root / "redline.pdf")

    def empty_output(self) -> None:
        shutil.rmtree(self.built.parent, ignore_errors=True)

    def coloured(self) -> "Work":
        """A copy that has not been built, with an extra.css that only sets a colour."""
        copy = Work(self.root / "coloured", self.name)
        shutil.rmtree(copy.root, ignore_errors=True)
        shutil.copytree(self.filing, copy.filing)
        (copy.filing / "templates").mkdir()
        (copy.filing / "templates" / "extra.css").write_text("h1, h2 { color: #7a1f1f }\n", "utf-8")
        return copy

    def rename_a_class(self) -> None:
        """That touches its sheet, the index and the table of rates."""
        file = self.filing / "classes.csv"
        file.write_text(file.read_text("utf-8").replace("Made-Up ", "Made-Up X", 1), "utf-8")

    def correct_a_claim(self) -> None:
        """Keeps the last build as the filed one, and raises a claim that is far below the limit."""
        shutil.rmtree(self.filed, ignore_errors=True)
        shutil.copytree(self.built, self.filed)
        file = self.filing / "claims.csv"
        text = re.sub(r",major,\d{4},", ",major,400000,", file.read_text("utf-8"), count=1)
        file.write_text(text, "utf-8")


def _test_factors(built: Path) -> list[str]:
    records = BuiltFolder.open(built).figures()
    return [record.printed for id, record in records.items() if id.startswith(TEST_FACTORS)]


class Measure(NamedTuple):
    name: str
    # The most that it may take: of the yardstick's time, or in GiB at ten times the size.
    # For COLOURED, of the cold build's time.
    target: float
    command: Callable[[Work], Command]
    # Done first, and not timed.
    prepare: Callable[[Work], None] = lambda work: None


COLD, COLOURED = "Cold build", "Cold build, with a colour"
CORRECTED, REDLINE = "Rebuild, a claim corrected", "diff --pdf, with the new inputs"
# Each run takes these in order, so a measure finds the folders as the one before left them.
MEASURES = (
    Measure(COLD, 0.2, Work.build, Work.empty_output),
    Measure(COLOURED, 1.1, lambda work: work.coloured().build()),
    Measure("Rebuild, nothing changed", 0.05, Work.build),
    Measure("Rebuild, a class renamed", 0.2, Work.build, Work.rename_a_class),
    Measure(CORRECTED, 0.12, Work.build, Work.correct_a_claim),
    Measure("diff --pdf, with the new build", 0.25, lambda work: work.redline(work.built)),
    Measure(REDLINE, 0.22, lambda work: work.redline(work.filing)),
    Measure("what-if, one change", 0.1, Work.what_if),
    Measure("check", 0.12, lambda work: (*REPORTGEN, "check", work.filing)),
    Measure("view", 0.15, Work.view),
)
SHORT_MEASURES = [one for one in MEASURES if one.name in (COLD, COLOURED, CORRECTED, REDLINE)]
RELEASED_MEASURES = (Measure(COLD, 0.8, Work.build, Work.empty_output),)
LARGE_MEASURES = (
    Measure(COLD, MOST_GIB, Work.build, Work.empty_output),
    Measure(
        "diff --why",
        MOST_GIB,
        lambda work: work.diff(work.filing, "--why", "class_rates.multiplier[Manufacturing]"),
        Work.correct_a_claim,
    ),
)


def run(command: Command, watch_memory: bool = False) -> tuple[float, float]:
    """Seconds, and the highest sum of resident GiB over the process and all its children."""
    with TemporaryFile() as errors:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        while watch_memory and process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
        status, took = process.wait(), time.perf_counter() - start
        errors.seek(0)
        said = errors.read().decode(errors="replace")
    # A comparison ends with 1 when it finds differences, and so does Python after a traceback.
    if status != int("diff" in command or "what-if" in command) or "Traceback" in said:
        sys.exit(f"This ended with status {status}: {' '.join(map(str, command))}\n{said}")
    return took, peak / 2**30


def take(measure: Measure, work: Work, watch_memory: bool = False) -> tuple[float, float]:
    measure.prepare(work)
    return run(measure.command(work), watch_memory)


def values_only(filing: Path) -> bytes:
    opened = open_filing(filing)
    numbering = Numbering(compose_chapters(Composer(opened, FigureWriter())), {})
    return write_workbook(opened, numbering, live=False)


def pages_of(file: Path) -> int:
    with pikepdf.open(file) as pdf:
        return len(pdf.pages)


def verdict(figure: float, target: float) -> str:
    return f"{target:g} at most: {'met' if figure <= target else 'MISSED'}"


def yardstick_of(office: str, work: Work) -> Command:
    """The command with which LibreOffice prints the filing's pages, from a workbook of values."""
    work.workbook.write_bytes(values_only(work.filing))
    profile = f"-env:UserInstallation={(work.root.parent / 'profile').as_uri()}"
    to_pdf = "--headless", "--convert-to", "pdf", "--outdir", work.root
    return office, profile, *to_pdf, work.workbook


def beside_the_yardstick(
    printing: Command, work: Work, measures: Sequence[Measure], runs: int
) -> tuple[float, float]:
    """Prints each measure's share, and gives back the seconds of the yardstick and a cold build."""
    rounds = [
        [run(printing)[0], *(take(measure, work)[0] for measure in measures)] for _ in range(runs)
    ]
    yardstick, *medians = map(median, zip(*rounds, strict=True))
    cold = medians[[measure.name for measure in measures].index(COLD)]
    ours, theirs = pages_of(work.built / "filing.pdf"), pages_of(work.workbook.with_suffix(".pdf"))
    print(f"\n{work.name}: {ours} pages; LibreOffice prints them on {theirs}.")
    print(f"{'Median of':>39} {runs}   Ratio  Target")
    print(f"{'LibreOffice prints the pages':<32}{yardstick:7.2f} s {1:7.3f}")
    for (name, target, *_), took in zip(measures, medians, strict=True):
        ratio = took / yardstick
        outcome = verdict(ratio, target)
        if name == COLOURED:
            outcome = f"{took / cold:.3f} of the cold build, {verdict(took / cold, target)}"
        print(f"{name:<32}{took:7.2f} s {ratio:7.3f}  {outcome}", flush=True)
    return yardstick, cold


def released_example(office: str, work: Work, runs: int) -> None:
    make_released(work.filing)
    printing = yardstick_of(office, work)
    for command in (printing, work.build()):  # untimed: each makes a profile or font list once
        run(command)
    beside_the_yardstick(printing, work, RELEASED_MEASURES, runs)


def review_page(work: Work, runs: int, yardstick: float) -> None:
    """The page that `view` left."""
    took = median(first_page_shown(work.page) for _ in range(runs))
    ratio, size = took / yardstick, work.page.stat().st_size / 1e6
    outcome = verdict(ratio, MOST_TO_FIRST_PAGE)
    print(f"{'review.html, first page shown':<32}{took:7.2f} s {ratio:7.3f}  {outcome}")
    print(f"{'  its size':<42}{size:7.3f}  MB, {verdict(size, MOST_MEGABYTES)}", flush=True)


def at_ten_times(work: Work, runs: int, cold: float) -> None:
    make_statewide(work.filing, 3_500, 1_000_000)
    rounds = [[take(one, work, watch_memory=True) for one in LARGE_MEASURES] for _ in range(runs)]
    print(f"\n3,500 classes, a million claims: median time and most memory of {runs}")
    for (name, target, *_), own in zip(LARGE_MEASURES, zip(*rounds, strict=True), strict=True):
        took, gib = median(took for took, _ in own), max(gib for _, gib in own)
        print(f"{name:<32}{took:7.2f} s {gib:7.3f}  GiB, {verdict(gib, target)}")
        if name == COLD:
            ratio = took / cold
            print(f"{'  ÷ the cold build above':<42}{ratio:7.3f}  {verdict(ratio, MOST_TIMES)}")


def long_schedules(filing: Path, runs: int) -> None:
    """`check` of a schedule beside that of the statewide filing, and at ten times the rows."""
    folders = (
        filing,
        make_long_schedule(filing.with_name("schedule"), SCHEDULE_ROWS),
        make_long_schedule(filing.with_name("longer"), 10 * SCHEDULE_ROWS),
    )
    rounds = [[run((*REPORTGEN, "check", folder))[0] for folder in folders] for _ in range(runs)]
    statewide, short, long = map(median, zip(*rounds, strict=True))
    print(f"\nA schedule of 15 columns: median of {runs}")
    print(f"{'check, statewide':<32}{statewide:7.2f} s")
    for rows, took, ratio, target in (
        (SCHEDULE_ROWS, short, short / statewide, 1),
        (10 * SCHEDULE_ROWS, long, long / short, MOST_TIMES),
    ):
        name = f"check, {rows:,} rows"
        print(f"{name:<32}{took:7.2f} s {ratio:7.3f}  ÷ the line above, {verdict(ratio, target)}")


def large_book(filing: Path, runs: int) -> None:
    """`check` of a book of policies beside that of the statewide filing."""
    books = [make_book(filing.with_name(f"book{n}"), POLICY_ROWS, steps=bool(n)) for n in (0, 1)]
    commands = [(*REPORTGEN, "check", folder) for folder in (filing, *books)]
    rounds = [[run(command)[0] for command in commands] for _ in range(runs)]
    times = list(map(median, zip(*rounds, strict=True)))
    print(f"\nA book of {POLICY_ROWS:,} policy rows: median of {runs}")
    print(f"{'check, statewide':<32}{times[0]:7.2f} s")
    rows = ("check, the book", MOST_BOOK_TIMES), ("check, through ten steps", MOST_STEPS_TIMES)
    for at, (name, most) in enumerate(rows, 1):
        ratio, gib = times[at] / times[at - 1], run(commands[at], watch_memory=True)[1]
        print(
            f"{name:<32}{times[at]:7.2f} s {ratio:7.3f}  ÷ the time above, {verdict(ratio, most)}"
        )
        print(f"{'  its most memory':<42}{gib:7.3f}  GiB, {verdict(gib, MOST_GIB)}")


def long_loss_run(root: Path, runs: int) -> None:
    """`check` of two triangles from transactions, beside that of as many claims by class."""
    folders = (
        make_statewide(root / "claims", claims=TRANSACTIONS),
        make_loss_run(root / "short", TRANSACTIONS // 10),
        make_loss_run(root / "long", TRANSACTIONS),
    )
    commands = [(*REPORTGEN, "check", folder) for folder in folders]
    rounds = [[run(command, watch_memory=True) for command in commands] for _ in range(runs)]
    claims, short, long = (median(took for took, _ in own) for own in zip(*rounds, strict=True))
    gib = max(own[-1][1] for own in rounds)
    print(f"\nA loss run of {TRANSACTIONS:,} transactions: median of {runs}")
    print(f"{'check, as many claims by class':<32}{claims:7.2f} s")
    outcome = verdict(long / claims, MOST_RUN_TIMES)
    print(f"{'check, the loss run':<32}{long:7.2f} s {long / claims:7.3f}  {outcome}")
    print(
        f"{'  ÷ a tenth of the rows':<42}{long / short:7.3f}  {verdict(long / short, MOST_TIMES)}"
    )
    print(f"{'  its most memory':<42}{gib:7.3f}  GiB, {verdict(gib, MOST_RUN_GIB)}")


def many_states(root: Path, runs: int) -> None:
    """`check` of many filings on one method beside one, and how busy `build` keeps cores."""
    folders = make_states(root, STATES)
    commands = [(*REPORTGEN, "check", *chosen) for chosen in (folders[:1], folders)]
    rounds = [[run(command)[0] for command in commands] for _ in range(runs)]
    one, every = map(median, zip(*rounds, strict=True))
    print(f"\n{STATES} filings on one method: median of {runs}\n{'check, one':<32}{one:7.2f} s")
    outcome = verdict(every / one, MOST_STATE_TIMES)
    print(f"{'check, all':<32}{every:7.2f} s {every / one:7.3f}  {outcome}", flush=True)
    psutil.cpu_percent(percpu=True)
    took = run((*REPORTGEN, "build", *folders, "-o", root / "output"))[0]
    busy = sum(sorted(psutil.cpu_percent(percpu=True))[-2:]) / 100
    print(f"{'build, all, once':<32}{took:7.2f} s {busy:7.3f}  of two cores busy")


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--large-runs", type=int, default=3, help="at ten times the size")
    parser.add_argument("--short", action="store_true", help="only the five main measures")
    options = parser.parse_args(arguments)
    office = shutil.which("soffice") or sys.exit(
        "The yardstick is LibreOffice Calc. On Debian: sudo apt-get install libreoffice-calc"
    )
    if "harfbuzz-subset" not in pango.versions():
        print("Builds are slower than they need be. On Debian: apt-get install libharfbuzz-subset0")
    if hasattr(os, "sched_setaffinity"):  # every process started from here shares two cores
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with TemporaryDirectory() as scratch:
        small, large = Work(Path(scratch, "small")), Work(Path(scratch, "large"))
        small.root.mkdir()
        large.root.mkdir()
        released_example(office, Work(Path(scratch, "released"), "example-2026"), options.runs)
        make_statewide(small.filing)
        printing = yardstick_of(office, small)
        run(small.build())  # untimed: it compiles the templates that the example has no use for
        measures = SHORT_MEASURES if options.short else MEASURES
        yardstick, cold = beside_the_yardstick(printing, small, measures, options.runs)
        if options.short:
            return
        review_page(small, options.runs, yardstick)
        statewide = make_statewide(Path(scratch, "statewide"))
        long_schedules(statewide, options.runs)
        large_book(statewide, options.runs)
        many_states(Path(scratch, "states"), options.runs)
        if options.large_runs:
            at_ten_times(large, options.large_runs, cold)
            long_loss_run(Path(scratch), options.large_runs)


if __name__ == "__main__":
    main(sys.argv[1:])
