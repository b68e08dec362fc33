"""Workers' compensation rate filings from a folder of data and actuarial selections.

The names here are the whole public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reportgen.problems import InputError
from reportgen.version import __version__

if TYPE_CHECKING:
    from reportgen.commands.amending import amend
    from reportgen.commands.approving import approve
    from reportgen.commands.building import build
    from reportgen.commands.checking import check, read_figures
    from reportgen.commands.diffing import diff
    from reportgen.commands.explaining import explain
    from reportgen.commands.init import init
    from reportgen.commands.policies import by_policy
    from reportgen.commands.rolling import roll
    from reportgen.commands.summarizing import summary
    from reportgen.commands.viewing import view
    from reportgen.commands.what_if import alternatives, solve, what_if

__all__ = [
    "InputError",
    "__version__",
    "alternatives",
    "amend",
    "approve",
    "build",
    "by_policy",
    "check",
    "diff",
    "explain",
    "init",
    "read_figures",
    "roll",
    "solve",
    "summary",
    "view",
    "what_if",
]

# Each is imported on first use, so that `reportgen --help` does not wait for pandas.
_MODULES = {
    "alternatives": "what_if",
    "amend": "amending",
    "approve": "approving",
    "build": "building",
    "by_policy": "policies",
    "check": "checking",
    "diff": "diffing",
    "explain": "explaining",
    "read_figures": "checking",
    "init": "init",
    "roll": "rolling",
    "solve": "what_if",
    "summary": "summarizing",
    "view": "viewing",
    "what_if": "what_if",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'reportgen' has no attribute {name!r}")
    return getattr(import_module(f"reportgen.commands.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
