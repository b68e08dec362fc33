"""Someone else's folder is safe to build."""

import http.server
import threading

import openpyxl
import pytest

import reportgen
from helpers import (
    build,
    document,
    edit,
    read_rows,
    refusal,
    small_filing,
    words,
    write,
    write_rows,
)

pytestmark = pytest.mark.usefixtures("typeset_once")

TEXTS = ("=SUM(1)", "<b>Bold</b> {{ 7 * 7 }}", '"; } & <i>')
PAGE = "templates/worksheet/worksheet.html"


def test_text_stays_text_everywhere(example):
    folder = example("example-f-class")
    rows = read_rows(folder / "classes.csv")
    write_rows(
        folder / "classes.csv",
        [row | {"description": TEXTS[at % 3]} for at, row in enumerate(rows)],
    )
    edit(folder / "filing.toml", '"Example Rating Bureau"', f"'{TEXTS[2]}</style>'")
    edit(folder / "filing.toml", "swing = 0.25", 'swing = { value = 0.25, reason = "=SUM(1)" }')
    made = build(folder, workbook=True).folder
    index = words(made / "filing.pdf", "11.1")
    assert all(text in index for text in (*TEXTS, "</style>"))
    reasons = {row["id"]: row["reason"] for row in read_rows(made / "figures.csv")}
    assert reasons["class_rates.swing"] == "'=SUM(1)"
    assert reportgen.read_figures(made).loc["class_rates.swing", "reason"] == "=SUM(1)"
    book = openpyxl.load_workbook(made / "workbook.xlsx")
    cells = [
        cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value in TEXTS
    ]
    assert {(cell.value, cell.data_type) for cell in cells} == {(text, "s") for text in TEXTS}


def test_html_in_prose_prints_as_typed(tmp_path):
    folder = small_filing(tmp_path / "f", document("letter", "prose", "l.md"), {"l.md": "<b>x</b>"})
    assert "<b>x</b>" in words(build(folder).folder / "filing.pdf")


def test_a_filing_overrides_a_template(small):
    write(small, {PAGE: "<p>Only {{ x.permissible[()] }} is left.</p>"})
    assert "Only 0.7500 is left." in words(build(small).folder / "filing.pdf", "1.1")


@pytest.mark.parametrize(
    "template",
    [
        "{{ ''.__class__.__name__ }}",
        "{{ figure.__self__.inputs }}",
        "{{ filing.model_dump_json() }}",
        "{{ 9 ** 9 }}",
        "{% include '../../pyproject.toml' %}",
        "{{ nothing }}",
        "{% if %}",
    ],
)
def test_templates_run_sandboxed(small, template):
    write(small, {PAGE: f"\n{template}"})
    assert refusal(build, small).startswith(f"{PAGE}, line 2: the template cannot be rendered")


def test_rendering_reads_nothing_outside_the_folder(small, tmp_path):
    picture = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30">'
    picture += '<text y="20">Seal</text></svg>'
    write(tmp_path, {"outside.svg": picture, "small/seal.svg": picture})
    for address in ("../outside.svg", (tmp_path / "outside.svg").as_uri()):
        write(small, {PAGE: f'<img src="{address}">'})
        assert "only files in the filing's folder" in refusal(build, small)
    write(small, {PAGE: '<img src="seal.svg">'})
    assert "Seal" in words(build(small).folder / "filing.pdf")


def test_rendering_fetches_nothing(small):
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/a"
        write(
            small,
            {
                PAGE: f'<img src="{address}">',
                "templates/extra.css": f"p {{ background: url({address}) }}",
            },
        )
        message = refusal(build, small)
        server.shutdown()
    assert "only files in the filing's folder" in message
    assert asked == []
