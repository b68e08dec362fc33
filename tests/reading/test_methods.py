"""A filing that extends a method. All made up."""

import shutil

import pytest

import reportgen
from helpers import (
    HEAD,
    build,
    contents,
    document,
    edit,
    printed,
    problems,
    refusal,
    warnings,
    write,
)
from reportgen.exhibits.registry import TYPES
from reportgen.reading.methods import USUAL_TABLES, read_filing_folder
from triangles import LISTING, SMALL

METHOD = f"""format = 1
[filing]
title = "Countrywide"
{LISTING}selected = "volume all"
reason = "The method's reason."
tail = {{ value = 1.05, reason = "The method's tail." }}

[[exhibits]]
id = "given"
type = "worksheet"
title = "Assumptions"
[given]
table = "assumptions"

[[exhibits]]
id = "load"
type = "worksheet"
title = "Loading"
[load]
lines = [
  {{ name = "tax", label = "Tax", value = 0.02, reason = "The usual tax." }},
  {{ name = "all", label = "All", formula = "tax + given.general + given.profit", round = 2 }},
]
"""
ASSUMPTIONS = "name,label,value,reason\ngeneral,General,6.1%,Countrywide.\nprofit,Profit,,\n"


@pytest.fixture
def state(tmp_path):
    """Makes a filing with some settings of its own."""
    files = {"filing.toml": METHOD, "assumptions.csv": ASSUMPTIONS, "paid.csv": SMALL}
    write(tmp_path / "wide", files | {"secret.csv": "a\n1\n", "notes.md": "Private."})

    def make(settings="", own="profit,3%"):
        head = HEAD.replace("[filing]", '[filing]\nextends = "../wide"')
        files = {"filing.toml": head + settings, "assumptions.csv": f"name,value\n{own}\n"}
        return write(tmp_path / "state", files)

    return make


def own_line(name, settings):
    return f'[[load.lines]]\nname = "{name}"\n{settings}\n'


def test_each_figure_names_the_file_that_it_is_really_in(state):
    folder = state(own_line("all", "round = 3") + own_line("fee", 'label = "Fee"\nvalue = 1'))
    figures = reportgen.read_figures(folder)
    assert figures.at["load.all", "printed"] == "0.111" and warnings(folder) == ""
    ids = ["load.tax", "load.fee", "given.general", "given.profit", "paid.amount[2021,12]"]
    assert figures.loc[ids, "source"].tolist() == [
        "../wide/filing.toml, load.lines[1].value",
        "filing.toml, load.lines[2].value",
        "../wide/assumptions.csv, row 2, column value",
        "assumptions.csv, row 2, column value",
        "../wide/paid.csv, row 2, column 12",
    ]
    assert figures.at["given.profit", "label"] == "Profit"


def test_no_number_stands_under_another_s_reason(state):
    own = '[paid]\nselected = "simple 2"\ntail = 1.1\n' + own_line("tax", "value = 0.03")
    folder = state(own, "profit,3%\ngeneral,7%")
    assert set(reportgen.read_figures(folder)["reason"]) == {""}
    assert "reason" not in read_filing_folder(folder).document["paid"]
    assert printed(folder)["load.all"] == "0.13"


def test_items_are_put_in_moved_and_dropped(state):
    own = own_line("fee", 'label = "Fee"\nvalue = 1\nafter = "tax"') + own_line("all", "value = 9")
    folder = state(own + '[[exhibits]]\nid = "paid"\ndrop = true\n')
    found = printed(folder)
    assert [id for id in found if id.startswith(("load", "paid"))] == [
        "load.tax",
        "load.fee",
        "load.all",
    ]
    assert found["load.all"].startswith("9") and warnings(folder) == ""


def test_a_filing_s_own_table_hides_its_method_s(state):
    folder = write(state(), {"Paid.tsv": SMALL.replace("1300", "1400").replace(",", "\t")})
    assert (printed(folder)["paid.latest[2024]"], warnings(folder)) == ("1,400", "")


@pytest.mark.parametrize(
    ("settings", "own", "message"),
    [
        (
            own_line("alll", "round = 3"),
            "profit,3%",
            "load.lines[1]: the method has none with the name alll. Did you mean all?",
        ),
        (
            '[[exhibits]]\nid = "lae"\ndrop = true',
            "profit,3%",
            "exhibits[1]: the method has none with the id lae.",
        ),
        (
            own_line("tax", 'after = "none"'),
            "profit,3%",
            "load.lines[1].after: there is none with the name none.",
        ),
        (
            "[piad]\ntail = 1",
            "profit,3%",
            "filing.toml, piad: no exhibit has this id. Did you mean paid?",
        ),
        (
            "",
            "profit,3%\ngenerl,7%",
            "assumptions.csv, row 3, column name: the method has no value generl.",
        ),
        ("", "general,7%", "../wide/assumptions.csv, row 3, column value: the cell is blank."),
        (
            own_line("all", 'formula = "tax +"'),
            "profit,3%",
            "filing.toml, load.lines[1].formula: the formula ends",
        ),
    ],
)
def test_a_change_that_matches_nothing_is_an_error(state, settings, own, message):
    assert message in problems(state(settings, own))


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (
            "state",
            "../wide",
            "../gone",
            "filing.toml, filing.extends: there is no folder ../gone with",
        ),
        ("state", "../wide", "reportgen:other", "this release has no method reportgen:other"),
        ("wide", "[filing]", '[filing]\nextends = "../state"', "this filing → ../wide → ../state"),
        ("wide", "format = 1", "format = 2", "../wide/filing.toml: this folder has format 2"),
        ("wide", "round = 2", "round = two", "../wide/filing.toml, line"),
    ],
)
def test_a_method_that_cannot_be_used(state, tmp_path, file, old, new, message):
    folder = state()
    edit(tmp_path / file / "filing.toml", old, new)
    assert message in problems(folder)


def test_a_method_may_extend_another(state, tmp_path):
    folder = state()
    region = 'format = 1\nfiling.extends = "../../wide"\npaid.tail = 1.2\n'
    write(tmp_path / "regions" / "east", {"filing.toml": region})
    edit(folder / "filing.toml", "../wide", "../regions/east")
    assert reportgen.read_figures(folder).loc[["paid.tail", "load.tax"], "source"].tolist() == [
        "../regions/east/filing.toml, paid.tail",
        "../wide/filing.toml, load.lines[1].value",
    ]


@pytest.mark.parametrize(
    "name",
    [
        "given.general",
        "../wide/assumptions.csv, row 2, column value",
        "../wide/filing.toml, load.lines[1].value",
    ],
)
def test_a_what_if_reaches_the_method(state, name):
    folder = state(own_line("tax", 'after = "all"'))
    changes = reportgen.what_if(folder, {name: "50%"}).changes.set_index("id")
    assert changes.at["load.all", "new"] == ("0.59" if "lines" in name else "0.55")


def test_a_built_folder_holds_what_it_used_of_its_method(state, tmp_path, typeset_once):
    folder = state()
    built, before = build(folder).folder, reportgen.read_figures(folder)
    assert {name for name in contents(built / "inputs") if "/" in name} == {
        f"kept-method/{name}" for name in ("filing.toml", "assumptions.csv", "paid.csv")
    }
    assert not reportgen.diff(built, folder).differs
    edit(tmp_path / "wide" / "assumptions.csv", "6.1%", "8.1%")
    built = build(folder).folder
    shutil.rmtree(tmp_path / "wide")
    assert reportgen.check(built).ok
    assert reportgen.explain(built, "given.general")["source"].tolist() == [
        before.at["given.general", "source"]
    ]
    copy = shutil.copytree(built / "inputs", tmp_path / "copy")
    assert printed(copy)["load.all"] == "0.13"
    assert warnings(copy).startswith("kept-method: the method is read from this copy.")


def test_the_usual_tables_are_those_that_exhibits_declare():
    declared = {name: [t.name for t in kind.tables] for name, kind in TYPES.items() if kind.tables}
    assert {name: tables.split() for name, tables in USUAL_TABLES.items()} == declared


def test_messages_name_the_method_s_templates_and_attachments(state, tmp_path):
    folder, wide = state(), tmp_path / "wide"
    write(wide, {"templates/stray.html": "", "templates/extra.css": "p { font-family: Nope }"})
    edit(wide / "filing.toml", '"Countrywide"', '"Countrywide"\naccepted = { paid_link = "Seen."}')
    places = [warning.partition(":")[0] for warning in reportgen.check(folder).warnings]
    assert places == ["../wide/templates/stray.html", "../wide/templates/extra.css, line 1"]
    write(wide, {"templates/cover.html": "{% if %}"})
    assert refusal(build, folder).startswith("../wide/templates/cover.html, line 1: ")
    write(wide, {"a.pdf": "none"})
    assert problems(state(document("a", "attachment", "a.pdf"))).startswith("../wide/a.pdf: ")


def test_a_formula_in_place_of_a_value_is_listed_as_an_override(state):
    folder = read_filing_folder(state(own_line("tax", 'formula = "given.general / 2"')))
    assert "filing.toml, load.lines[1].formula overrides ../wide/filing.toml." in folder.overrides
