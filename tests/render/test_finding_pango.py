"""Simulations of macOS and Windows: the loader is a stand-in, and no real library is opened."""

import ctypes
import ctypes.util
import importlib.metadata
import os
import sys
from contextlib import ExitStack
from ctypes.macholib import dyld
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import cffi
import pytest

from reportgen.problems import InputError
from reportgen.render import pango

FALLBACK = "DYLD_FALLBACK_LIBRARY_PATH"
VERSIONS = {"pango": "1.99", "harfbuzz": "9.9", "harfbuzz-subset": "9.9"}
SETTING = "WEASYPRINT_DLL_DIRECTORIES"
# From conda-forge's win-64 packages of libglib 2.88.3 and fontconfig 2.18.3, and the files that
# its recipes of pango 1.58.2 and harfbuzz 11.4.2 test for.
CONDA = [
    *("gobject-2.0-0.dll", "fontconfig-1.dll"),
    *("pango-1.0-0.dll", "pangoft2-1.0-0.dll", "harfbuzz.dll", "harfbuzz-subset.dll"),
]
MSYS2 = [
    *("libgobject-2.0-0.dll", "libfontconfig-1.dll", "libpango-1.0-0.dll"),
    *("libpangoft2-1.0-0.dll", "libharfbuzz-0.dll", "libharfbuzz-subset-0.dll"),
    "libharfbuzz-vector-0.dll",
]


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


def replace_weasyprint(monkeypatch, folder, code):
    (folder / "weasyprint.py").write_text(code, encoding="utf-8")
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setitem(sys.modules, "weasyprint", None)  # so that it is put back afterwards
    del sys.modules["weasyprint"]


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

    code = (
        "from reportgen.render.pango import ctypes\nfound = ctypes.util.find_library('pango-1.0')"
    )
    replace_weasyprint(monkeypatch, tmp_path, code)
    assert pango.import_weasyprint().found == f"{folder}/libpango-1.0.dylib"
    assert FALLBACK not in os.environ


class Windows:
    """Windows' rules for finding a DLL, over empty files. It notes each one that is opened."""

    def __init__(self):
        self.path, self.added, self.opened = [], [], set()

    def add_dll_directory(self, folder):
        if not Path(folder).is_dir():
            raise FileNotFoundError(folder)
        self.added.append(Path(folder))
        added = ExitStack()
        added.callback(self.added.remove, Path(folder))
        return added

    def find_library(self, name):
        files = (folder / f"{name.removesuffix('.dll')}.dll" for folder in self.path)
        return next((str(file) for file in files if file.exists()), None)

    def load_library(self, name, flags=0):
        """Only a name with no dot is given ".dll". What a DLL needs is not sought on PATH."""
        for file in (folder / (name if "." in name else f"{name}.dll") for folder in self.added):
            if file.exists() and file.parent in self.added:
                self.opened.add(file)
                return Mock(pango_version_string=lambda: b"1.99", hb_version_string=lambda: b"9.9")
        raise OSError(name)


@pytest.fixture
def windows(monkeypatch, tmp_path):
    """Python is in env/. WeasyPrint's own list of names, and cffi's own search, are what run."""
    system = Windows()
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(SETTING, raising=False)
    monkeypatch.setattr(os, "add_dll_directory", system.add_dll_directory, raising=False)
    monkeypatch.setattr(ctypes.util, "find_library", system.find_library)
    monkeypatch.setattr(ctypes, "CDLL", system.load_library)
    python = SimpleNamespace(
        platform="win32", prefix=tmp_path / "env", base_prefix=tmp_path / "env"
    )
    monkeypatch.setattr(pango, "sys", python)
    ffi = Mock(dlopen=lambda name, flags: cffi.api._load_backend_lib(system, name, flags))
    monkeypatch.setattr(cffi, "FFI", lambda: ffi)
    loader = importlib.metadata.distribution("weasyprint").locate_file("weasyprint/text/ffi.py")
    replace_weasyprint(monkeypatch, tmp_path, loader.read_text(encoding="utf-8"))
    return system


def install(folder, names):
    folder.mkdir(parents=True)
    for name in names:
        (folder / name).touch()
    return {folder / name for name in names}


def opened(windows):
    """The DLLs that a build opens. It asks for versions and fonts before it has WeasyPrint."""
    before = dict(os.environ)
    assert pango.versions() == VERSIONS
    assert pango.load("fontconfig")
    pango.import_weasyprint()
    assert (dict(os.environ), ctypes.util.find_library) == (before, windows.find_library)
    return windows.opened


@pytest.mark.parametrize("prefix", ["env", "venv"])
@pytest.mark.parametrize("activated", [True, False])
def test_condas_pango_is_found(windows, tmp_path, prefix, activated):
    dlls = install(tmp_path / "env/Library/bin", CONDA)
    pango.sys.prefix = tmp_path / prefix
    windows.path = [tmp_path / "env/Library/bin"] * activated
    assert opened(windows) == dlls


def test_condas_pango_is_never_mixed_with_another(windows, tmp_path, monkeypatch):
    dlls = install(tmp_path / "env/Library/bin", CONDA)
    install(tmp_path / "msys2", MSYS2)
    monkeypatch.setenv(SETTING, str(tmp_path / "msys2"))
    windows.path = [tmp_path / "msys2", tmp_path / "env/Library/bin"]
    assert opened(windows) == dlls


@pytest.mark.parametrize("anaconda", [[], [name for name in CONDA if "pangoft2" not in name]])
def test_the_setting_serves_where_conda_has_no_whole_pango(
    windows, tmp_path, monkeypatch, anaconda
):
    install(tmp_path / "env/Library/bin", anaconda)
    dlls = install(tmp_path / "msys2", MSYS2)
    monkeypatch.setenv(SETTING, f"{tmp_path / 'gone'};{tmp_path / 'msys2'}")
    assert opened(windows) == dlls


@pytest.mark.skipif(sys.platform == "win32", reason="there the name is of a real folder")
def test_msys2_is_found_in_its_usual_place(windows):
    dlls = install(Path(r"C:\msys64\ucrt64\bin"), MSYS2)
    assert opened(windows) == dlls


def test_on_windows_without_pango_the_advice_is_conda(windows):
    assert pango.versions() == {}
    with pytest.raises(InputError, match="conda env create"):
        pango.import_weasyprint()
