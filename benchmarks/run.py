"""Times whole processes on a statewide filing, beside LibreOffice printing the same pages."""

import argparse
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import pikepdf
import psutil

from benchmarks.statewide import make_statewide
from reportgen.commands.opening import open_filing
from reportgen.render import pango
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer
from reportgen.render.typesetting.chapters import Numbering, compose_chapters
from reportgen.workbook.book import write_workbook

REPORTGEN = (sys.executable, "-m", "reportgen")
YARDSTICK = "LibreOffice prints the pages"
TARGETS = {
    "Cold build": 0.5,
    "Rebuild, nothing changed": 0.05,
    "Rebuild, a few pages changed": 0.2,
    "check": 0.12,
}
MOST_TIMES, MOST_GIB = 12, 2


def seconds(*command: str | Path) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def seconds_and_gib(*command: str | Path) -> tuple[float, float]:
    """The memory is the highest sum of resident sizes over the process and all its children."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.1)
    if process.returncode:
        sys.exit("The build failed.")
    return time.perf_counter() - start, peak / 2**30


def values_only(filing: Path) -> bytes:
    opened = open_filing(filing)
    numbering = Numbering(compose_chapters(Composer(opened, FigureWriter())), {})
    return write_workbook(opened, numbering, live=False)


def pages_of(file: Path) -> int:
    with pikepdf.open(file) as pdf:
        return len(pdf.pages)


def rename_a_class(filing: Path) -> None:
    """That touches its sheet, the index and the table of rates."""
    file = filing / "classes.csv"
    file.write_text(file.read_text("utf-8").replace("Made-Up ", "Made-Up X", 1), "utf-8")


def measure(office: str, work: Path, runs: int) -> dict[str, list[float]]:
    filing, output, workbook = make_statewide(work / "statewide"), work / "output", work / "v.xlsx"
    workbook.write_bytes(values_only(filing))
    profile = f"-env:UserInstallation={(work / 'profile').as_uri()}"
    printing = office, profile, "--headless", "--convert-to", "pdf", "--outdir", work, workbook
    building = *REPORTGEN, "build", filing, "-o", output
    for command in (printing, building):  # untimed: each makes a profile or font list once
        seconds(*command)
    ours, theirs = pages_of(output / "statewide" / "filing.pdf"), pages_of(work / "v.pdf")
    print(f"350 classes, 100,000 claims: {ours} pages; LibreOffice prints them on {theirs}.")
    times: dict[str, list[float]] = {name: [] for name in (YARDSTICK, *TARGETS)}
    for _ in range(runs):
        times[YARDSTICK].append(seconds(*printing))
        shutil.rmtree(output)
        times["Cold build"].append(seconds(*building))
        times["Rebuild, nothing changed"].append(seconds(*building))
        rename_a_class(filing)
        times["Rebuild, a few pages changed"].append(seconds(*building))
        times["check"].append(seconds(*REPORTGEN, "check", filing))
    return times


def verdict(figure: float, target: float) -> str:
    return f"{target:g} at most: {'met' if figure <= target else 'MISSED'}"


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--large-runs", type=int, default=3, help="at ten times the size")
    options = parser.parse_args(arguments)
    office = shutil.which("soffice") or sys.exit(
        "The yardstick is LibreOffice Calc. On Debian: sudo apt-get install libreoffice-calc"
    )
    if "harfbuzz-subset" not in pango.versions():
        print("Builds are slower than they need be. On Debian: apt-get install libharfbuzz-subset0")
    if hasattr(os, "sched_setaffinity"):  # every process started from here shares two cores
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with TemporaryDirectory() as scratch:
        work = Path(scratch)
        times = measure(office, work, options.runs)
        print(f"\n{'Median of':>39} {options.runs}   Ratio  Target")
        for name, own in times.items():
            ratio = median(own) / median(times[YARDSTICK])
            target = verdict(ratio, TARGETS[name]) if name in TARGETS else ""
            print(f"{name:<32}{median(own):7.2f} s {ratio:7.3f}  {target}", flush=True)
        if options.large_runs:
            large = make_statewide(work / "large", 3_500, 1_000_000)
            runs = [
                seconds_and_gib(*REPORTGEN, "build", large, "-o", work / f"large-{run}")
                for run in range(options.large_runs)
            ]
            took, gib = median(took for took, _ in runs), max(gib for _, gib in runs)
            ratio = took / median(times["Cold build"])
            print(f"\n3,500 classes, a million claims, median of {len(runs)}")
            print(f"{'÷ cold build':<32}{took:7.2f} s {ratio:7.3f}  {verdict(ratio, MOST_TIMES)}")
            print(f"{'Memory of all processes, GiB':<42}{gib:7.3f}  {verdict(gib, MOST_GIB)}")


if __name__ == "__main__":
    main(sys.argv[1:])
