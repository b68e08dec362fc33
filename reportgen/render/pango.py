"""WeasyPrint needs Pango, which pip does not supply."""

import contextlib
import ctypes
import ctypes.util
import io
import os
import platform
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from reportgen.problems import InputError

_ON_LINUX = {
    "debian": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "fedora": "sudo dnf install pango",
    "rhel": "sudo dnf install pango",
    "arch": "sudo pacman -S pango",
    "alpine": "sudo apk add pango harfbuzz-subset",
    "suse": "sudo zypper install libpango-1_0-0 libharfbuzz-subset0",
}
# The version in each library's file name.
_LIBRARIES = {"pango-1.0": 0, "harfbuzz": 0, "harfbuzz-subset": 0, "fontconfig": 1}
_DLL_SETTING = "WEASYPRINT_DLL_DIRECTORIES"
# Where WeasyPrint looks on Windows without that setting.
_DLL_DIRECTORIES = (
    r"C:\msys64\ucrt64\bin;C:\msys64\mingw64\bin;C:\Program Files\GTK3-Runtime Win64\bin"
)
_HOMEBREW = {"arm64": "/opt/homebrew", "x86_64": "/usr/local"}
_FALLBACK = "DYLD_FALLBACK_LIBRARY_PATH"


def install_advice(system: str, family: str = "") -> str:
    if system == "win32":
        return (
            "Install Miniforge for yourself alone, which needs no administrator.\n"
            "In the Miniforge Prompt, go to the folder that has reportgen's environment.yml. Run:\n"
            "  conda env create -f environment.yml\n"
            "  conda activate reportgen\n"
            "  pip install ."
        )
    if system == "darwin":
        return (
            "Run: brew install pango\n"
            "If it is still not found: export HOMEBREW_PREFIX=$(brew --prefix)\n"
            "Python and Homebrew must both be for Apple silicon, or both for Intel."
        )
    command = next((command for name, command in _ON_LINUX.items() if name in family), "")
    return f"Run: {command}" if command else "Install your system's package of Pango."


def _folders_on_macos() -> list[str]:
    """Where to look. Homebrew's come first, as the usual may hold another processor's Pango."""
    prefixes = [_HOMEBREW.get(platform.machine(), "/usr/local")]
    if (own := os.environ.get("HOMEBREW_PREFIX")) and own not in _HOMEBREW.values():
        prefixes.insert(0, own)
    usual = [os.path.expanduser("~/lib"), "/usr/local/lib", "/usr/lib"]
    return [*(f"{prefix}/lib" for prefix in prefixes), *usual]


def _conda_folder() -> Path | None:
    """The folder of DLLs of the conda environment that this Python is from, if Pango is in it."""
    folders = (Path(prefix, "Library", "bin") for prefix in (sys.prefix, sys.base_prefix))
    # Anaconda's own Pango lacks this part, which WeasyPrint needs. conda-forge's has it.
    return next((folder for folder in folders if (folder / "pangoft2-1.0-0.dll").is_file()), None)


def _find_dll(folder: Path, name: str) -> str | None:
    file = folder / f"{name}.dll"
    return str(file) if file.is_file() else None


@contextlib.contextmanager
def _searching(system: str) -> Iterator[None]:
    """While this lasts, libraries are also looked for where Homebrew, conda and MSYS2 put them."""
    with contextlib.ExitStack() as stack:

        def set_variable(name: str, value: str) -> None:
            if name in os.environ:
                stack.callback(os.environ.__setitem__, name, os.environ[name])
            else:
                stack.callback(os.environ.pop, name, None)
            os.environ[name] = value

        stack.callback(setattr, ctypes.util, "find_library", ctypes.util.find_library)
        if system == "darwin":
            # macOS strips the variable when it starts make. Python's own search reads it afresh.
            folders = [os.environ.get(_FALLBACK), *_folders_on_macos()]
            set_variable(_FALLBACK, ":".join(filter(None, folders)))
        elif add := getattr(os, "add_dll_directory", None):
            if conda := _conda_folder():
                # WeasyPrint tries conda's names with no ".dll", so only this search finds them.
                # Python's own goes by PATH, which may lack the folder, or lead to another Pango.
                ctypes.util.find_library = partial(_find_dll, conda)
                set_variable(_DLL_SETTING, str(conda))
            for folder in os.environ.get(_DLL_SETTING, _DLL_DIRECTORIES).split(";"):
                with contextlib.suppress(OSError):
                    stack.enter_context(add(folder))
        elif system == "linux":
            # For each name that WeasyPrint tries in vain, this search would start a compiler.
            ctypes.util.find_library = lambda name: None
        yield


def load(name: str) -> ctypes.CDLL | None:
    """A system library, from where WeasyPrint would take it."""
    system, number = sys.platform, _LIBRARIES[name]
    files = {"win32": f"lib{name}-{number}.dll", "darwin": f"lib{name}.{number}.dylib"}
    file = files.get(system, f"lib{name}.so.{number}")
    with _searching(system):
        with contextlib.suppress(OSError):
            return ctypes.CDLL(file)
        # On other systems this search starts a compiler, and finds nothing more.
        for spelling in (file, f"{name}-{number}", name) if system in files else ():
            if path := ctypes.util.find_library(spelling):
                with contextlib.suppress(OSError):
                    return ctypes.CDLL(path)
    return None


def import_weasyprint() -> Any:
    try:
        # Its own advice is less exact.
        with _searching(sys.platform), contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError:
        family = ""
        with contextlib.suppress(OSError):
            release = platform.freedesktop_os_release()
            family = f"{release.get('ID')} {release.get('ID_LIKE')}"
        advice = install_advice(sys.platform, family)
        raise InputError.at(
            "Pango",
            f"this library is needed to make PDFs, and was not found. {advice}\n"
            "Meanwhile, `reportgen view` shows a filing in the browser without it.",
        ) from None
    return weasyprint


def versions() -> dict[str, str]:
    """The versions of the libraries that shape the text, found without importing WeasyPrint."""
    found = {}
    for name, library in (("pango", "pango-1.0"), ("harfbuzz", "harfbuzz")):
        function = "pango_version_string" if name == "pango" else "hb_version_string"
        if version := getattr(load(library), function, None):
            version.restype = ctypes.c_char_p
            found[name] = version().decode()
    # Without HarfBuzz's subsetter, WeasyPrint cuts fonts down another way, to other bytes.
    if load("harfbuzz-subset"):
        found["harfbuzz-subset"] = found.get("harfbuzz", "")
    return found


if __name__ == "__main__":  # so that `make test` says once what every test would fail on
    try:
        import_weasyprint()
    except InputError as missing:
        sys.exit(str(missing))
