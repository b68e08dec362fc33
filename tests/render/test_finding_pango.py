"""Simulations of macOS and Windows: the loader is a stand-in, and no real library is opened."""

import ctypes
import os
import sys
from contextlib import contextmanager
from ctypes.macholib import dyld
from types import SimpleNamespace

import pytest

from reportgen.render import pango

FALLBACK = "DYLD_FALLBACK_LIBRARY_PATH"
VERSIONS = {"pango": "1.99", "harfbuzz": "9.9", "harfbuzz-subset": "9.9"}


def pretend(monkeypatch, system, opens, find):
    def library(file):
        if not opens(file):
            raise OSError(file)
        return SimpleNamespace(
            pango_version_string=lambda: b"1.99", hb_version_string=lambda: b"9.9"
        )

    loader = SimpleNamespace(
        CDLL=library, c_char_p=ctypes.c_char_p, util=SimpleNamespace(find_library=find)
    )
    monkeypatch.setattr(pango, "ctypes", loader)
    monkeypatch.setattr(pango, "sys", SimpleNamespace(platform=system))


@pytest.mark.parametrize(
    ("processor", "prefix", "folder"),
    [
        ("arm64", "", "/opt/homebrew/lib"),
        ("x86_64", "", "/usr/local/lib"),
        ("x86_64", "/opt/homebrew", "/usr/local/lib"),
        ("arm64", "/Users/a/brew", "/Users/a/brew/lib"),
    ],
)
def test_homebrew_is_found_with_no_dyld_variable(monkeypatch, tmp_path, processor, prefix, folder):
    def find(name):
        """Python's own order of search on macOS, on a machine that has every Homebrew."""
        homes = ("/opt/homebrew/lib", "/usr/local/lib", "/Users/a/brew/lib")
        paths = dyld.dyld_default_search(f"lib{name}.dylib")
        return next((path for path in paths if path.startswith(homes)), None)

    monkeypatch.delenv(FALLBACK, raising=False)
    monkeypatch.setenv("HOMEBREW_PREFIX", prefix)
    monkeypatch.setattr(pango.platform, "machine", lambda: processor)
    pretend(monkeypatch, "darwin", lambda file: file.startswith(folder), find)
    assert pango.versions() == VERSIONS

    (tmp_path / "weasyprint.py").write_text(
        "from reportgen.render.pango import ctypes\nfound = ctypes.util.find_library('pango-1.0')"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "weasyprint", None)  # so that it is put back afterwards
    del sys.modules["weasyprint"]
    assert pango.import_weasyprint().found == f"{folder}/libpango-1.0.dylib"
    assert FALLBACK not in os.environ


@pytest.mark.parametrize(
    ("setting", "folder"), [(None, r"C:\msys64\ucrt64\bin"), (r"D:\gone;D:\gtk", r"D:\gtk")]
)
def test_on_windows_the_versions_are_found(monkeypatch, setting, folder):
    searched = []

    @contextmanager
    def add_dll_directory(path):
        if path != folder:
            raise FileNotFoundError(path)
        searched.append(path)
        yield
        searched.remove(path)

    monkeypatch.delenv("WEASYPRINT_DLL_DIRECTORIES", raising=False)
    if setting:
        monkeypatch.setenv("WEASYPRINT_DLL_DIRECTORIES", setting)
    monkeypatch.setattr(os, "add_dll_directory", add_dll_directory, raising=False)
    dlls = ("libpango-1.0-0.dll", "libharfbuzz-0.dll", "libharfbuzz-subset-0.dll")
    pretend(monkeypatch, "win32", lambda file: searched and file in dlls, lambda name: None)
    assert pango.versions() == VERSIONS
