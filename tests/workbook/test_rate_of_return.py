"""IRR and its fellows in the workbook, as LibreOffice works them out on seeded, made-up flows."""

import random
import shutil
import subprocess

import openpyxl
import pytest

from helpers import HEAD, build, values, write

SCHEDULE = """
[[exhibits]]
id = "cash"
type = "schedule"
title = "Cash"
print = false

[cash]
key = "time"
columns = [{columns}]
lines = [{lines}]

[[exhibits]]
id = "shown"
type = "worksheet"
title = "Shown"

[shown]
lines = [{{ name = "irr", label = "Return", formula = "cash.r0" }}]
"""
FORMULAS = {"r": "IRR(f{})", "n": "NPV(7%, f{})", "q": "RSQ(f{}, time)", "s": "STDEV(f{})"}


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_finds_the_same_rates(tmp_path):
    draw, count = random.Random(4), 40
    flows = [
        [-draw.randint(1, 10**6) for _ in range(out)]
        + [draw.randint(0, 10 ** draw.randint(4, 6)) for _ in range(25 - out)]
        for out in (draw.randint(1, 3) for _ in range(count))
    ]
    rows = [["time", *(f"f{at}" for at in range(count))], *zip(range(25), *flows, strict=True)]
    lines = (
        f'{{ name = "{name}{at}", label = "{name}{at}", formula = "{formula.format(at)}" }}'
        for name, formula in FORMULAS.items()
        for at in range(count)
    )
    columns = ", ".join(f'{{ name = "f{at}" }}' for at in range(count))
    files = {
        "filing.toml": HEAD + SCHEDULE.format(columns=columns, lines=", ".join(lines)),
        "cash.csv": "".join(",".join(map(str, row)) + "\n" for row in rows),
    }
    folder = write(tmp_path / "own", files)
    # Saved again by openpyxl, it has no stored results for LibreOffice to keep.
    openpyxl.load_workbook(build(folder, workbook=True).folder / "workbook.xlsx").save(
        tmp_path / "a.xlsx"
    )
    office = "soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"
    subprocess.run(
        [*office, "--convert-to", "xlsx", "--outdir", tmp_path / "out", tmp_path / "a.xlsx"],
        check=True,
    )
    book = openpyxl.load_workbook(tmp_path / "out" / "a.xlsx", data_only=True)
    theirs = {
        id: book[tab][cell].value
        for id, tab, cell in book["Figure ids"].iter_rows(2, values_only=True)
    }
    ours = {
        id: float(value)
        for id, value in values(folder).items()
        if id[5] in FORMULAS and id[6].isdigit()
    }
    assert len(ours) == 4 * count
    assert {id: theirs[id] for id in ours} == pytest.approx(ours, rel=1e-9, abs=1e-9)
