"""Nothing in a folder can give orders to the terminal."""

import io
import json
import shutil
import sys

import pytest

from helpers import edit, run
from reportgen.cli import messages, streams

SHOWN = r"\u001b[2J\u009b\u202e"
RAW = "\x1b[2J\x9b\u202e"


def said(*arguments):
    _, out, err = run(*arguments)
    assert not set(out + err) & set("\x1b\x9b\u202e\r")
    return out + err


def test_a_key_and_an_argument(small):
    assert SHOWN in said("explain", small, f"a{RAW}")
    assert "extra argument" in said("view", small, f"a{RAW}")
    edit(small / "filing.toml", "effective_date", f'"a{SHOWN}\\r" = 1\neffective_date')
    assert SHOWN in said("check", small)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no such names")
def test_file_names(small, tmp_path):
    other = shutil.copytree(small, tmp_path / f"new{RAW}")
    (other / f"a{RAW}\nb.csv").write_text("a\n")
    assert f"warning: a{SHOWN}\\nb.csv" in said("check", other)
    assert SHOWN in said("diff", small, other)
    assert SHOWN in said("roll", other, tmp_path / f"next{RAW}")


def test_json_keeps_its_meaning():
    assert json.loads(streams.visible(json.dumps([RAW], ensure_ascii=False))) == [RAW]


def test_the_progress_bar_moves_the_cursor_and_its_name_does_not(monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    with streams.watched(), messages.progress_bar(f"a{RAW}") as progress:
        progress(1, 2)
    assert SHOWN in screen.getvalue() and RAW not in screen.getvalue()
    assert "\x1b[?25h" in screen.getvalue()
