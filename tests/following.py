"""Does what a page of the docs says, in the current folder, and holds it to what the page shows."""

import io
import re
import shlex
import tomllib
from contextlib import redirect_stdout
from pathlib import Path

from filling import fill_in
from helpers import edit, run, write

STEP = re.compile(
    r"^```(\w+)\n(.*?)^```|<!-- fill in (\S+) from (\S+) -->", re.DOTALL | re.MULTILINE
)
TABLE = re.compile(r"<!-- the table (\S+) -->\n```csv\n(.*?)```", re.DOTALL)


def commands(block):
    said = ""
    for line in block.splitlines():
        program, *arguments = shlex.split(line, comments=True)
        status, out, err = run(*arguments)
        assert (program, status) == ("reportgen", int(line.partition("# exit ")[2] or 0)), err
        said += err + out
    return said


def assert_shown(block, said):
    for passage in block.split("…\n"):
        assert passage in said
        said = said.partition(passage)[2]


def follow(page):
    write(Path(), dict(TABLE.findall(page.read_text("utf-8"))))
    said = ""
    for kind, block, rolled, last in STEP.findall(page.read_text("utf-8")):
        first, _, rest = block.partition("\n")
        if rolled:
            fill_in(Path(last), Path(rolled))
        elif kind == "sh":
            said = commands(block)
        elif kind == "python":
            with redirect_stdout(io.StringIO()) as out:
                exec(block, {})
            said = out.getvalue()
        elif kind == "text":
            assert_shown(block, said)
        elif kind == "diff":
            edit(Path(first.removeprefix("--- ")), *(line[1:] for line in rest.splitlines()))
        elif target := re.search(r"add to (\S+)", first):
            Path(target[1]).parent.mkdir(parents=True, exist_ok=True)
            with Path(target[1]).open("a", encoding="utf-8") as file:
                file.write(f"\n{rest}")
        elif kind == "toml":
            assert tomllib.loads(block)
