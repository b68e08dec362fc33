"""`view`, `build --html` and `diff --html`: what they write, and what they leave alone."""

import json
import os
import shutil
import subprocess
import sys
from http.client import HTTPConnection

import pytest
from review_pages import data_of, parsed, text_of, view, with_rows

import reportgen
from helpers import INDICATION, INPUTS, build, contents, document, edit, refusal, run, small_filing
from reportgen.review.document import Review
from reportgen.review.serving import serving


def test_build_keeps_the_page_true_to_the_pdf(tmp_path):
    letter = {"letter.md": "See page {{ page: rows.amount[R79] }}.\n"}
    more = document("letter", "prose", "letter.md")
    folder = with_rows(tmp_path / "long", {f"R{n}": n + 1 for n in range(80)}, more, letter)
    plain = contents(build(folder).folder)
    built = build(folder, html=True).folder
    page, files = parsed(built / "review.html"), contents(built)
    assert files["filing.pdf"] == plain["filing.pdf"]
    assert "See page 2.2." in text_of(page) and "Pages 2.1–2.2" in text_of(page)
    assert "review.html" in json.loads(files["manifest.json"])["files"]

    elsewhere = shutil.copytree(folder, tmp_path / "elsewhere" / "long")
    assert contents(build(elsewhere, html=True).folder) == files
    written = (built / "review.html").stat().st_mtime_ns
    build(folder, html=True), build(folder, only="1")
    assert (built / "review.html").stat().st_mtime_ns == written
    assert "Leave out --final, --workbook and --html" in refusal(build, folder, html=True, only="1")

    edit(built / "review.html", "Made-Up", "Altered")
    assert reportgen.check(built).altered == [
        "review.html: the file has changed since it was built."
    ]
    (built / "review.html").write_bytes(files["review.html"])
    assert contents(build(folder).folder) == plain


def test_view_of_a_built_folder_changes_nothing(small, tmp_path):
    built = build(small, final=True, html=True).folder
    before = contents(built)
    status, out, _ = run("view", built, "-o", built.parent, "--no-open")
    assert (status, out) == (0, f"{built.parent / 'small.html'}\n")
    assert "0.7500" in text_of(parsed(built.parent / "small.html"))
    assert "would change" in refusal(reportgen.view, built, built)
    assert "in a built folder" in refusal(reportgen.view, small, built / "review.html")
    assert "would change" in refusal(reportgen.view, small, small / "page.html")
    assert contents(built) == before


def test_view_opens_a_browser_only_where_there_is_a_screen(small, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr("webbrowser.open", lambda address: opened.append(address) or True)
    monkeypatch.setattr(sys, "platform", "linux")
    for name in "DISPLAY", "WAYLAND_DISPLAY", "BROWSER":
        monkeypatch.delenv(name, raising=False)
    assert "No browser could be started" in run("view", small, "-o", tmp_path).err
    monkeypatch.setenv("DISPLAY", ":0")
    run("view", small, "-o", tmp_path, "--no-open")
    assert not opened
    assert [reportgen.view(small, tmp_path / "a b.html").as_uri()] == opened


def test_only_an_earlier_page_of_the_same_kind_is_replaced(small, tmp_path):
    page, compared = view(small), reportgen.diff(small, small)
    assert "is not a comparison" in refusal(compared.to_html, page)
    assert "must end in .html" in refusal(compared.to_html, tmp_path / "diff.txt")
    for _ in range(2):
        compared.to_html(tmp_path / "diff.html")
    assert "this exists" in refusal(reportgen.view, small, tmp_path / "diff.html")
    edit(page, "Made-Up", "My notes")
    assert "this exists" in refusal(view, small) and "My notes" in page.read_text("utf-8")


def test_bad_input_leaves_the_last_page(small):
    page = view(small)
    before = page.read_bytes()
    edit(small / "filing.toml", "1 - expenses", "1 - expences")
    status, _, err = run("view", small, "-o", page, "--no-open")
    assert status == 2 and "expences" in err and page.read_bytes() == before


def test_a_comparison_honours_its_flags(tmp_path):
    old = with_rows(tmp_path / "old", {"A": 1000, "B": 3000})
    new, file = with_rows(tmp_path / "new", {"A": 1010, "B": 3000}), tmp_path / "diff.html"
    edit(new / "filing.toml", "0.25", "0.30")

    def steps(*flags):
        assert run("diff", old, new, "--html", file, *flags).status == 1
        data = data_of(file)
        return {data["ids"][at] for at in data["changes"]}

    inputs = {"loading.expenses", "rows.amount[A]"}
    assert steps() == {*inputs, "loading.permissible", "rows.share[A]", "rows.share[B]"}
    (cell,) = parsed(file).xpath("//td[@data-figure='loading.permissible']")
    assert (cell.findtext("del"), cell.findtext("ins")) == ("0.7500", "0.7000")
    assert steps("--threshold", "0.01") == {*inputs, "loading.permissible"}
    assert "loading.expenses" not in steps("--exhibit", "2", "--why", "rows.share[A]")
    assert parsed(file).xpath("//article/@id") == ["/_summary", "/rows.schedule"]
    (waterfall,) = parsed(file).xpath("//svg/@aria-label")
    assert "from 0.2500 to 0.2519, by +0.0019" in waterfall  # 1,010 / 4,010


def test_a_what_if_says_so_on_every_sheet(small, tmp_path):
    file = tmp_path / "trial.html"
    assert run("what-if", small, "--set", "loading.expenses=0.3", "--html", file).status == 1
    assert {sheet.get("data-mark") for sheet in parsed(file).iter("article")} == {
        "What-if, not filed"
    }


def test_neither_weasyprint_nor_pango_is_loaded(tmp_path):
    styled = small_filing(tmp_path / "styled", files={"templates/extra.css": "p { font: 9px X }"})
    script = """if True:
        import sys
        loaded = []
        sys.addaudithook(lambda event, args: event == "ctypes.dlopen" and loaded.append(args[0]))
        import reportgen
        reportgen.view(sys.argv[1], browser=False)
        reportgen.view(sys.argv[2], browser=False)
        reportgen.diff(sys.argv[1], sys.argv[1]).to_html("diff.html")
        print([name for name in [*sys.modules, *map(str, loaded)]
               if "weasyprint" in name or "pango" in name and "reportgen" not in name])
    """
    done = subprocess.run(
        [sys.executable, "-c", script, styled, INPUTS / INDICATION],
        cwd=tmp_path,
        env=os.environ,
        capture_output=True,
        text=True,
    )
    assert done.stdout == "[]\n", done.stderr


@pytest.fixture
def live():
    with serving("Made-Up") as server:
        yield server


def test_the_server_gives_the_page_and_its_state_and_no_more(live, small):
    def get(path, **headers):
        connection = HTTPConnection(*live.server_address)
        connection.request("GET", path, headers=headers)
        with connection.getresponse() as answer:
            return answer.status, answer.read()

    assert live.server_address[0] == "127.0.0.1"
    live.show(Review("Second"))
    live.report(["A slip."])
    assert b"<title>Second</title>" in get(live.path)[1] and b"fetch(" in get(live.path)[1]
    assert json.loads(get(f"{live.path}state")[1]) == {"version": 1, "errors": ["A slip."]}
    assert {get(path)[0] for path in ("/", "/state", f"{live.path}../filing.toml")} == {404}
    assert get(live.path, Host="made-up.invalid")[0] == 403
    assert b"fetch(" not in view(small).read_bytes()
