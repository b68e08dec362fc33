"""Everything besides a filing's own files that decides the bytes of a build."""

from functools import cache
from importlib.metadata import version

from reportgen.reading.folder.files import digest
from reportgen.render import pango
from reportgen.resources import EXAMPLES, PACKAGE, TEMPLATES
from reportgen.version import __version__

_LIBRARIES = (
    *("fonttools", "jinja2", "markdown-it-py", "nh3", "openpyxl"),
    *("pandas", "pikepdf", "pydyf", "weasyprint", "xlrd", "xlsxwriter"),
)


@cache
def program() -> str:
    """A hash of the code, as a checkout can change without a new version."""
    files = sorted(f for f in PACKAGE.rglob("*.py") if not f.is_relative_to(EXAMPLES))
    return digest(b"".join(file.read_bytes() for file in files))[:16]


@cache
def _libraries() -> dict[str, str]:
    return {name: version(name) for name in _LIBRARIES} | pango.versions()


def versions() -> dict[str, str]:
    return {"reportgen": __version__, "program": program(), **_libraries()}


def templates_hash() -> str:
    files = sorted(file for file in TEMPLATES.rglob("*") if file.is_file())
    return digest(b"".join(file.read_bytes() for file in files))
