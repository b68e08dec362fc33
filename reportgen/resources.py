"""Where the package keeps its templates and examples."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


def _shipped(in_wheel: str, in_checkout: str) -> Path:
    # An editable install does not see the folders that only the wheel includes.
    packaged = PACKAGE / in_wheel
    return packaged if packaged.is_dir() else PACKAGE.parent / in_checkout


TEMPLATES = _shipped("templates", "templates")
EXAMPLES = _shipped("examples", "inputs")
METHODS = _shipped("methods", "methods")
DEFAULT_EXAMPLE = "example-2026"
FONTS = TEMPLATES / "fonts"
# The review page's own files, which no filing can override.
REVIEW = TEMPLATES / "review"
