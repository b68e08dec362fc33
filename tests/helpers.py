"""What the tests share: small filings, edits to them, and ways to read what comes out."""

import csv
import gc
import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pdfplumber
import pikepdf
import pytest

import reportgen
from reportgen.cli import main

ROOT = Path(__file__).parent.parent
INPUTS = ROOT / "inputs"
EXAMPLES = sorted(folder.name for folder in INPUTS.iterdir() if folder.is_dir())
# example-2025 has the exhibits of example-2026. `make test-installed` builds it.
KINDS_OF_EXAMPLE = [name for name in EXAMPLES if name != "example-2025"]
INDICATION = "de-2024-residual-market"

HEAD = """format = 1

[filing]
organization = "Made-Up Bureau"
title = "Made-Up Filing"
state = "Nowhere"
effective_date = 2026-12-01
"""

LOADING = """
[[exhibits]]
id = "loading"
type = "worksheet"
number = "1"
title = "Loading"

[[loading.lines]]
name = "expenses"
label = "Expenses"
value = 0.25

[[loading.lines]]
name = "permissible"
label = "Permissible Ratio"
formula = "1 - expenses"
"""


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def small_filing(folder, more="", files=None):
    """Three pages: a cover, the contents and one worksheet."""
    return write(folder, {"filing.toml": HEAD + LOADING + more, **(files or {})})


def line(name, definition, exhibit="loading"):
    return f'\n[[{exhibit}.lines]]\nname = "{name}"\nlabel = "{name.title()}"\n{definition}\n'


def document(id, kind, file, number=""):
    listing = f'id = "{id}"\ntype = "{kind}"\ntitle = "{id.title()}"\nnumber = "{number}"'
    return f'\n[[exhibits]]\n{listing}\n\n[{id}]\nfile = "{file}"\n'


def edit(file, old, new):
    text = file.read_text("utf-8")
    assert old in text, f"{old!r} is not in {file.name}"
    file.write_text(text.replace(old, new, 1), "utf-8")


def set_identity(folder, setting):
    edit(folder / "filing.toml", "[filing]\n", f"[filing]\n{setting}\n")


def read_rows(file):
    with file.open(encoding="utf-8-sig", newline="") as text:
        return list(csv.DictReader(text))


def write_rows(file, rows):
    with file.open("w", encoding="utf-8", newline="") as text:
        writer = csv.DictWriter(text, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def printed(folder):
    return reportgen.read_figures(folder)["printed"].to_dict()


def values(folder):
    return reportgen.read_figures(folder)["value"].to_dict()


def moved(before, after):
    return {id for id in before.keys() | after.keys() if before.get(id) != after.get(id)}


def refusal(action, *arguments, **options):
    with pytest.raises(reportgen.InputError) as caught:
        action(*arguments, **options)
    return str(caught.value)


def problems(folder):
    return refusal(reportgen.check, folder)


def warnings(folder):
    return "\n".join(reportgen.check(folder).warnings)


def build(folder, **options):
    """Into `output` beside the folder, in this process."""
    return reportgen.build(folder, folder.parent / "output", **{"jobs": 1, **options})


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def page_labels(file):
    with pikepdf.open(file) as pdf:
        return [page.label for page in pdf.pages]


@cache
def _texts(data):
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        return [page.extract_text(x_tolerance=1.5) for page in pdf.pages]


def pages(file):
    """The text of each page, by its label."""
    return dict(zip(page_labels(file), _texts(file.read_bytes()), strict=True))


def words(file, label=None):
    """The text of one page or all, with line breaks as spaces."""
    found = pages(file)
    return " ".join((found[label] if label else " ".join(found.values())).split())


class Run(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments, terminal=False):
    """The command line, in this process."""
    out, err = io.StringIO(), io.StringIO()
    out.isatty = lambda: terminal
    argv = mock.patch.object(sys, "argv", ["reportgen", *map(str, arguments)])
    alive = mock.patch.object(gc, "freeze")  # this process does not end
    with argv, alive, redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as end:
        main()
    gc.enable()
    return Run(end.value.code or 0, out.getvalue(), err.getvalue())


def spawn(*arguments, cwd=None, **environment):
    """The command line, as a process of its own."""
    return subprocess.Popen(
        [sys.executable, "-m", "reportgen", *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, "PYTHONUNBUFFERED": "1", **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
