"""A filing's own template that runs away is stopped and named. The limits are made small here."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import reportgen
from helpers import refusal, write
from reportgen import limits
from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer
from reportgen.render.typesetting import watchdog
from reportgen.render.typesetting.chapters import compose_chapters
from reportgen.resources import TEMPLATES

PAGE = "templates/worksheet/worksheet.html"
LARGE = "a text or list of more than 100,000 characters"
# More than any machine has, so it must be refused before it is made.
HUGE = 10**15
WIDE = "('x' * 1000)"


def sheets(folder):
    chapters = compose_chapters(Composer(open_filing(folder), FigureWriter()))
    return [sheet for chapter in chapters for sheet in chapter.sheets]


def repeated(first, then, last=""):
    loop = "{% for _ in range(24) %}{% set n.v = " + then + " %}{% endfor %}"
    return "{% set n = namespace(v=" + first + ") %}" + loop + last


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(limits, "TEMPLATE_STEPS", 2000)
    monkeypatch.setattr(limits, "TEMPLATE_CHARACTERS", 100_000)
    monkeypatch.setattr(limits, "TEMPLATE_BYTES", limits.MIB)


@pytest.mark.parametrize(
    ("template", "cause"),
    [
        ("{% for a in range(99) %}{% for b in range(99) %}{% endfor %}{% endfor %}", "2,000 steps"),
        ("{% for a in range(9999) if false %}{% endfor %}", "2,000 steps"),
        (
            "{% macro f(n) %}{{ f(n - 1) ~ f(n - 1) if n else '' }}{% endmacro %}{{ f(14) }}",
            "2,000 steps",
        ),
        ("{% macro f() %}{{ f() }}{% endmacro %}{{ f() }}", "calls or includes itself"),
        ("{% for a in [1] recursive %}{{ loop([1]) }}{% endfor %}", "calls or includes itself"),
        ("{% for a in range(999) %}" + "x" * 200 + "{% endfor %}", "prints more than 100,000"),
        (
            "{% call(t) table() %}{% for a in range(99) %}{{ t.row([1] * 99) }}{% endfor %}"
            "{% endcall %}",
            "prints more than 100,000",
        ),
        ("{% for a in range(99) %}{% set b = 'x'.ljust(90000) %}{% endfor %}", "1 MiB"),
        (f"{{{{ cell('x', {HUGE}) }}}}", "5,000 columns"),
        (repeated("'x'", "n.v ~ n.v"), LARGE),
        (repeated("'x'", "n.v + n.v"), LARGE),
        (repeated("[1]", "n.v * 2"), LARGE),
        (repeated("'x'", "m.heading(n.v, n.v)"), LARGE),
        (repeated("[1]", "[n.v, n.v]", "{{ n.v | string }}"), LARGE),
        (repeated("(1,)", "(n.v, n.v)", "{{ n.v }}"), "prints more than 100,000"),
        *(
            (f"{{% set a = {value} %}}", LARGE)
            for value in (
                f"'x' | center({HUGE})",
                f"'x' | indent(width={HUGE})",
                f"['x'] | map('center', {HUGE}) | list",
                f"[1] | batch({HUGE}, 0) | list",
                f"'%{HUGE}s' | format('x')",
                f"'%*s' % ({HUGE}, 'x')",
                f"'{{:x>{HUGE}}}'.format('x')",
                f"'{{:{{}}}}'.format('x', {HUGE})",
                f"'x'.ljust({HUGE})",
                f"range(999) | join({WIDE})",
                f"{WIDE}.replace('x', {WIDE})",
            )
        ),
    ],
)
def test_a_runaway_template_is_stopped_and_named(small, small_limits, template, cause):
    write(small, {PAGE: f"\n{template}"})
    message = refusal(sheets, small)
    assert message.startswith(f"{PAGE}, line 2: the template cannot be rendered")
    assert cause in message


@pytest.mark.parametrize(
    ("limit", "cause"), [("TEMPLATE_SECONDS", "works for"), ("FILING_CHARACTERS", "whole filing")]
)
def test_time_and_the_whole_filing_are_limited(small, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, -1)
    write(small, {PAGE: "{% for a in range(99) %}x{% endfor %}"})
    assert cause in refusal(sheets, small)


def test_metering_changes_no_page_and_spares_built_in_templates(example, monkeypatch):
    folder = example("example-2026")
    (folder / "templates").mkdir()
    # So that each cell has its own box, as it has under a filing's own templates.
    (folder / "templates" / "extra.css").write_text(".number { color: black }")
    with monkeypatch.context() as patch:
        patch.setattr(limits, "TEMPLATE_STEPS", 0)
        built_in = sheets(folder)
    fontless = shutil.ignore_patterns("fonts")
    shutil.copytree(TEMPLATES, folder / "templates", ignore=fontless, dirs_exist_ok=True)
    own = sheets(folder)
    assert [sheet.html for sheet in own] == [sheet.html for sheet in built_in]
    assert "templates/cover.html" in own[0].own_templates


def test_joining_text_is_as_it_was(small):
    write(small, {PAGE: "{{ '<' ~ 1 }} {% set b = '<b>' | safe %}{{ b ~ '<' }} {{ 7 % 4 }}"})
    assert sheets(small)[-1].html.startswith("&lt;1 <b>&lt; 3")


def test_too_many_pages_are_stopped_and_named(small, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LAYOUT_PAGES", 3)
    write(small, {"templates/extra.css": "p.x { break-after: page }"})
    write(small, {PAGE: '<p class="x">x</p>' * 5})
    message = refusal(lambda folder: reportgen.build(folder, output=tmp_path / "o", jobs=1), small)
    assert message.startswith(
        f"templates/extra.css and {PAGE}: laying out a sheet makes more than 3"
    )


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [("LAYOUT_SECONDS", 0, "takes more than"), ("LAYOUT_OBJECTS", 1000, "fills memory")],
)
def test_an_endless_layout_is_stopped_in_any_thread(monkeypatch, limit, value, cause):
    monkeypatch.setattr(limits, limit, value)

    def long_layout():
        held = [object() for _ in range(100_000)]
        for _ in range(10**9):
            pass
        return held

    with ThreadPoolExecutor(1) as pool:
        stopped = pool.submit(watchdog.within_limits, long_layout, ["templates/extra.css"])
    assert str(stopped.exception()).startswith(f"templates/extra.css: laying out a sheet {cause}")
