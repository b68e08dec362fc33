"""What programs and scripts rely on. Add to these lists; never take away or rename."""

import inspect
import json

from typer.main import get_command

import reportgen
from helpers import build, edit
from reportgen.cli.app import app

FUNCTIONS = {
    "amend": "filed, filing, output='output', *, reason, date=None, jobs=None",
    "approve": "filed, output='output', *, date, changes=None, effective=None, jobs=None",
    "by_policy": "filing, *, exhibit=None",
    "solve": "filing, name, figure, value, *, decimals=None",
    "build": "filing, output='output', *, workbook=False, html=False, final=False, only=None, "
    "jobs=None, progress=None",
    "check": "filing",
    "diff": "old, new, *, why=None, exhibits=(), threshold=None",
    "explain": "filing, figure, *, depth=None, to=''",
    "init": "new, example='example-2026', *, xlsx=False, method=None",
    "summary": "filings, output='output', *, jobs=None",
    "read_figures": "filing",
    "roll": "filing, new",
    "view": "filing, output='output', *, browser=True",
    "what_if": "filing, changes, *, why=None, exhibits=(), threshold=None",
    "alternatives": "filing, *, why=None",
}
COMMANDS = {
    "build": "filings --output -o --workbook --html --final --only --watch --jobs -j",
    "check": "filings --jobs -j",
    "summary": "filings --output -o --format --csv --xlsx --jobs -j",
    "explain": "filing figure --depth --to",
    "diff": "old new --why --exhibit --threshold --all --format --csv --xlsx --pdf --html "
    "--jobs -j",
    "view": "filing --output -o --watch --no-open",
    "what-if": "filing --set --solve --target --decimals "
    "--why --exhibit --threshold --all --format --csv --xlsx --pdf "
    "--html --jobs -j",
    "amend": "filed filing --reason --date --output -o --jobs -j",
    "approve": "filed --date --set --effective --output -o --jobs -j",
    "by-policy": "filing file --exhibit",
    "roll": "filing new",
    "init": "new --example --method --copy-method --xlsx --list",
}


def parameters(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))[1:-1]


def public(thing):
    return " ".join(name for name in dir(thing) if not name.startswith("_"))


def test_functions():
    assert set(reportgen.__all__) == {*FUNCTIONS, "InputError", "__version__"}
    assert {name: parameters(getattr(reportgen, name)) for name in FUNCTIONS} == FUNCTIONS


def test_commands_and_flags():
    commands = get_command(app).commands
    assert {
        n: " ".join(o for p in c.params for o in p.opts) for n, c in commands.items()
    } == COMMANDS


def test_results(small, tmp_path):
    built = build(small)
    edit(small / "filing.toml", "0.25", "0.30")
    checked, diff = reportgen.check(small), reportgen.diff(built.folder, small)
    amended = reportgen.amend(built.folder, small, tmp_path, reason="A slip.", jobs=1)
    assert list(map(public, (built, checked, diff, amended))) == [
        "changed_pages dropped_pages folder headlines pages previous_headlines set_aside warnings",
        "altered ok tie_out unfinished warnings",
        "changes differs pdf_warnings to_csv to_html to_json to_pdf to_xlsx volumes warnings "
        "why why_figure",
        "folder replaced_pages warnings withdrawn_pages",
    ]
    assert list(json.loads(diff.to_json())) == ["format", "old", "new", "why", "changes"]
    assert diff.to_csv().partition("\n")[0] == ",".join(diff.changes)
    frames = reportgen.read_figures(small), reportgen.explain(small, "loading.expenses")
    assert [" ".join(frame) for frame in (*frames, checked.tie_out, diff.changes, diff.why)] == [
        "label value printed format kind exhibit page line source reason inferred",
        "depth id label printed where formula with_values source note",
        "figure expected printed agrees inferred place",
        "section exhibit id label old new change place old_value new_value",
        "cause change printed level",
    ]
    assert " ".join(reportgen.alternatives(small)) == (
        "figure exhibit choice alternative selected printed change value own_value difference "
        "swing set problem note unchecked"
    )
