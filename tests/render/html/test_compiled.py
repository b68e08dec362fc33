"""A compiled template is kept between processes, and never outlives what it was made from."""

import sys

import jinja2
import pytest

from reportgen.render import toolchain
from reportgen.render.html import compiled


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Whether a new process would have to compile this source."""
    monkeypatch.setattr(compiled, "FOLDER", tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", False)

    def ask(source):
        monkeypatch.setattr(compiled, "_IN_PROCESS", {})
        jinja, made = jinja2.Environment(), []
        code = compiled.compiled(
            jinja, "a.html", source, lambda: made.append(1) or jinja.compile(source)
        )
        assert jinja2.Template.from_code(jinja, code, {}).render() == source
        return bool(made)

    return ask


def test_a_changed_template_or_program_is_compiled_again(compiles, monkeypatch):
    assert [compiles(source) for source in "aabb"] == [True, False, True, False]
    monkeypatch.setattr(toolchain, "program", lambda: "another")
    assert [compiles("b"), compiles("b")] == [True, False]


@pytest.mark.parametrize("length", [0, 20, -5])
def test_a_file_cut_short_is_replaced(compiles, tmp_path, length):
    compiles("a")
    (file,) = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:length])
    assert [compiles("a"), compiles("a")] == [True, False]


def test_nothing_is_kept_where_python_would_keep_nothing(compiles, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    assert compiles("a") and not list(tmp_path.iterdir())
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    monkeypatch.setattr(compiled, "FOLDER", tmp_path / "missing")
    assert compiles("a") and compiles("a")
