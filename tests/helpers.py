"""What the tests share: small filings, edits to them, and ways to read what comes out."""

import csv
import gc
import io
import math
import os
import shutil
import subprocess
import sys
import tomllib
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple
from unittest import mock

import pikepdf
import pypdfium2
import pytest
from pdfplumber.utils import chars_to_textmap
from pypdfium2 import raw

import reportgen
from reportgen.cli import main
from reportgen.reading.toml.editing import TomlText
from reportgen.render.typesetting.cache import Cache

ROOT = Path(__file__).parent.parent
INPUTS = ROOT / "inputs"
EXAMPLES = sorted(folder.name for folder in INPUTS.iterdir() if (folder / "filing.toml").exists())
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


def _lay_over(toml, path, own):
    for name, value in own.items():
        there = toml.get((*path, name))
        if name in ("lines", "columns") and there:
            names = [item["name"] for item in there]
            for item in value:
                _lay_over(toml, (*path, name, names.index(item["name"])), item)
        elif isinstance(value, dict) and isinstance(there, dict) and "value" not in value:
            _lay_over(toml, (*path, name), value)
        elif (
            isinstance(value, dict)
            and len(path) < 2
            and "value" not in value
            and name != "selected"
        ):
            toml.add((*path, name), value)
        else:
            toml.set((*path, name), value)


@cache
def written_out(name):
    """An example's filing.toml, with its method's settings in it."""
    own = tomllib.loads((INPUTS / name / "filing.toml").read_text("utf-8"), parse_float=Decimal)
    if not (method := own["filing"].pop("extends", "").removeprefix("reportgen:")):
        return None
    toml = TomlText((ROOT / "methods" / method / "filing.toml").read_text("utf-8"))
    _lay_over(toml, (), own)
    return toml.text


def copy_example(name, target):
    """One that extends a method gets all its settings in one file, so that any can be edited."""
    shutil.copytree(INPUTS / name, target)
    return write(target, {"filing.toml": written_out(name)} if written_out(name) else {})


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


@cache
def shipped_values(name):
    """The values of a shipped example, calculated once."""
    return MappingProxyType(values(INPUTS / name))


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


@contextmanager
def one_cache(folder):
    """Behind each build's own cache."""
    shared, read, write = Cache(folder / "cache"), Cache._read, Cache._write

    def reading(own, key):
        if (data := read(own, key)) is None and (data := read(shared, key)) is not None:
            write(own, key, data)
        return data

    def writing(own, key, data):
        write(own, key, data)
        write(shared, key, data)

    with mock.patch.multiple(Cache, _read=reading, _write=writing):
        yield


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def page_labels(file):
    with pikepdf.open(file) as pdf:
        return [page.label for page in pdf.pages]


def _characters(page):
    """As pdfplumber would give them. PDFium finds them several times as fast."""
    text, box, height = page.get_textpage(), raw.FS_RECTF(), page.get_height()
    for at in range(text.count_chars()):
        if not raw.FPDFText_IsGenerated(text.raw, at):
            raw.FPDFText_GetLooseCharBox(text.raw, at, box)
            yield {
                # PDFium marks a hyphen that ends a line.
                "text": chr(raw.FPDFText_GetUnicode(text.raw, at)).replace("\x02", "-"),
                "x0": box.left,
                "x1": box.right,
                "top": height - box.top,
                "doctop": height - box.top,
                "bottom": height - box.bottom,
                "upright": abs(math.cos(raw.FPDFText_GetCharAngle(text.raw, at))) > 0.001,
            }


@cache
def _texts(data):
    with pypdfium2.PdfDocument(data) as pdf:
        return [chars_to_textmap([*_characters(page)], x_tolerance=1.5).as_string for page in pdf]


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
