"""WeasyPrint needs Pango, which pip does not supply."""

import contextlib
import ctypes
import io
import platform
import sys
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


def install_advice(system: str, family: str = "") -> str:
    if system == "win32":
        return (
            "Install MSYS2 from msys2.org, and in its UCRT64 shell run: "
            "pacman -S mingw-w64-ucrt-x86_64-pango\n"
            "Then set WEASYPRINT_DLL_DIRECTORIES to C:\\msys64\\ucrt64\\bin."
        )
    if system == "darwin":
        return (
            "Run: brew install pango\n"
            "If it is still not found: export DYLD_FALLBACK_LIBRARY_PATH=$(brew --prefix)/lib"
        )
    command = next((command for name, command in _ON_LINUX.items() if name in family), "")
    return f"Run: {command}" if command else "Install your system's package of Pango."


def import_weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # its own advice is less exact
            import weasyprint
    except OSError:
        family = ""
        with contextlib.suppress(OSError):
            release = platform.freedesktop_os_release()
            family = f"{release.get('ID')} {release.get('ID_LIKE')}"
        advice = install_advice(sys.platform, family)
        raise InputError(
            f"Pango: this library is needed to make PDFs, and was not found. {advice}"
        ) from None
    return weasyprint


def versions() -> dict[str, str]:
    """Of the system libraries that shape the text, found without importing WeasyPrint."""
    found = {}
    for name, function, files in (
        (
            "pango",
            "pango_version_string",
            ("libpango-1.0.so.0", "libpango-1.0.dylib", "libpango-1.0-0.dll"),
        ),
        (
            "harfbuzz",
            "hb_version_string",
            ("libharfbuzz.so.0", "libharfbuzz.dylib", "libharfbuzz-0.dll"),
        ),
    ):
        for file in files:
            with contextlib.suppress(OSError, AttributeError):
                version = getattr(ctypes.CDLL(file), function)
                version.restype = ctypes.c_char_p
                found[name] = version().decode()
                break
    # Without HarfBuzz's subsetter, WeasyPrint cuts fonts down another way, to other bytes.
    for file in ("libharfbuzz-subset.so.0", "libharfbuzz-subset.dylib", "libharfbuzz-subset-0.dll"):
        with contextlib.suppress(OSError):
            ctypes.CDLL(file)
            found["harfbuzz-subset"] = found.get("harfbuzz", "")
    return found


if __name__ == "__main__":  # so that `make test` says once what every test would fail on
    try:
        import_weasyprint()
    except InputError as missing:
        sys.exit(str(missing))
