"""The Jinja environment. A filing's own templates come first, and none can reach past the page."""

import traceback
from collections.abc import Callable
from dataclasses import is_dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from jinja2 import (
    ChoiceLoader,
    FileSystemLoader,
    FunctionLoader,
    StrictUndefined,
    TemplateSyntaxError,
)
from jinja2.environment import TemplateModule
from jinja2.exceptions import SecurityError
from jinja2.runtime import Context, LoopContext
from jinja2.sandbox import ImmutableSandboxedEnvironment
from jinja2.utils import Cycler, Namespace

from reportgen.figures.figure import Figure, Line
from reportgen.problems import InputError
from reportgen.reading.folder import Folder
from reportgen.reading.settings import Settings
from reportgen.render.tables.table import PrintedTable
from reportgen.resources import TEMPLATES

OVERRIDES = "templates/"

_PLAIN = (str, int, Decimal, date, list, tuple, dict, range)
_JINJA = (LoopContext, TemplateModule, Namespace, Cycler)
_PUBLIC = {
    Figure: {"id", "label", "line", "key", "kind", "text", "value", "reason", "inferred", "source"},
    Line: {"id", "label", "title", "number", "axis", "cells", "across", "shown_rounded"},
    PrintedTable: {"head", "row", "section", "line", "column_heads"},
}


class Sandbox(ImmutableSandboxedEnvironment):
    intercepted_binops = frozenset({"*", "**"})

    def __init__(self, folder: Folder, write: Callable[[object], str]) -> None:
        self.overridden: set[str] = set()

        def own(name: str) -> tuple[str, str, Callable[[], bool]] | None:
            if OVERRIDES + name not in folder.files:
                return None
            self.overridden.add(OVERRIDES + name)
            return folder.text(OVERRIDES + name), OVERRIDES + name, lambda: True

        super().__init__(
            loader=ChoiceLoader([FunctionLoader(own), FileSystemLoader(TEMPLATES)]),
            autoescape=True,
            undefined=StrictUndefined,
            finalize=write,
            auto_reload=False,
        )
        del self.filters["random"], self.globals["lipsum"]  # the same inputs give the same bytes

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        """Only what is listed: a DataFrame or a Path would open the whole machine."""
        if type(obj) in _PUBLIC:
            return attr in _PUBLIC[type(obj)]
        if isinstance(obj, Settings):
            return attr in type(obj).model_fields
        if is_dataclass(obj):
            return attr in obj.__dataclass_fields__ and not attr.startswith("_")
        return isinstance(obj, _PLAIN + _JINJA) and super().is_safe_attribute(obj, attr, value)

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        if operator == "**" or any(isinstance(x, int) and abs(x) > 1000 for x in (left, right)):
            raise SecurityError("a template does no arithmetic; use a worksheet line")
        return super().call_binop(context, operator, left, right)


def template_error(error: Exception, template: str) -> InputError:
    """Names the template and line where rendering stopped."""
    place = OVERRIDES + template
    if isinstance(error, TemplateSyntaxError):
        place = f"{OVERRIDES}{error.name}, line {error.lineno}"
    else:
        for frame in traceback.extract_tb(error.__traceback__):
            if frame.filename.endswith(".html"):
                name = frame.filename.replace("\\", "/").rpartition(OVERRIDES)[2]
                place = f"{OVERRIDES}{name}, line {frame.lineno}"
    cause = getattr(error, "message", None) or str(error) or type(error).__name__
    return InputError(f"{place}: the template cannot be rendered: {cause.rstrip('.')}.")
