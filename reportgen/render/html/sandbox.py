"""The Jinja environment. A filing's own templates come first, and none can reach past the page."""

import traceback
from collections.abc import Callable
from dataclasses import is_dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

import jinja2
from jinja2 import nodes
from jinja2.environment import TemplateModule
from jinja2.exceptions import SecurityError
from jinja2.runtime import Context, LoopContext
from jinja2.sandbox import ImmutableSandboxedEnvironment
from jinja2.utils import Cycler, Namespace

from reportgen.figures.figure import Figure, Line
from reportgen.problems import InputError
from reportgen.reading.folder.files import Folder
from reportgen.reading.settings.sections import Settings
from reportgen.render.html.compiled import compiled
from reportgen.render.html.meter import LimitError, Meter, OpaqueNamespace
from reportgen.render.html.metering import Metering
from reportgen.render.tables.table import PrintedTable
from reportgen.resources import TEMPLATES

OVERRIDES = "templates/"

_PLAIN = (str, int, Decimal, date, list, tuple, dict, range)
_JINJA = (LoopContext, TemplateModule, Namespace, Cycler)
_RUNAWAY = (LimitError, RecursionError, MemoryError)
_PUBLIC = {
    Figure: {"id", "label", "line", "key", "kind", "text", "value", "reason", "inferred", "source"},
    Line: {"id", "label", "title", "number", "axis", "cells", "across", "shown_rounded"},
    PrintedTable: {"head", "row", "rows", "section", "line", "column_heads"},
}


class Sandbox(ImmutableSandboxedEnvironment):
    """Loads a filing's own templates before ours, and lets them reach only what is listed."""

    intercepted_binops = frozenset({"*", "**"})

    def __init__(self, folder: Folder, write: Callable[[object], str]) -> None:
        self.overridden: set[str] = set()
        self.meter = Meter()

        def own(name: str) -> tuple[str, str, Callable[[], bool]] | None:
            if OVERRIDES + name not in folder.files:
                return None
            self.overridden.add(OVERRIDES + name)
            return folder.text(OVERRIDES + name), OVERRIDES + name, lambda: True

        super().__init__(
            loader=jinja2.ChoiceLoader(
                [jinja2.FunctionLoader(own), jinja2.FileSystemLoader(TEMPLATES)]
            ),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            finalize=write,
            auto_reload=False,
        )
        del self.filters["random"], self.globals["lipsum"]  # the same inputs give the same bytes
        self.globals["namespace"] = OpaqueNamespace

    def compile(
        self, source: Any, name: Any = None, filename: Any = None, *args: Any, **named: Any
    ) -> Any:
        """Only a filing's own templates are metered."""
        if filename and filename not in self.overridden:
            afresh = partial(super().compile, source, name, filename, *args, **named)
            return compiled(self, filename, source, afresh)
        if filename in self.overridden:
            source = self.parse(source, name, filename)
            for used in source.find_all(nodes.Filter):
                used.name = self._metered(used.name)
            self.filters.update(self.meter.filters())
            source = Metering(filename).visit(source).set_environment(self)
        return super().compile(source, name, filename, *args, **named)

    def call_filter(self, name: str, *args: Any, **named: Any) -> Any:
        """A filter that `map` calls by its name. The meter's own, which have a space, are not."""
        name = name.replace(" ", "_")
        name = self._metered(name) if self.meter.files else name
        return super().call_filter(name, *args, **named)

    def _metered(self, name: str) -> str:
        """The name of a filter's metered twin. An unknown filter is left for Jinja to report."""
        if name not in self.filters:
            return name
        if (twin := f"metered {name}") not in self.filters:
            self.filters[twin] = self.meter.filter(name, self.filters[name])
        return twin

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


def template_error(error: Exception, template: str, shown: Callable[[str], str]) -> InputError:
    """Names the template and line where rendering stopped. `shown` says whose a file is."""
    place = shown(OVERRIDES + template)
    if isinstance(error, jinja2.TemplateSyntaxError):
        place = f"{shown(f'{OVERRIDES}{error.name}')}, line {error.lineno}"
    else:
        for frame in traceback.extract_tb(error.__traceback__):
            # A limit is passed by the filing's own template, though a built-in one may call it.
            own = frame.filename.startswith(OVERRIDES)
            if own or (frame.filename.endswith(".html") and not isinstance(error, _RUNAWAY)):
                name = frame.filename.replace("\\", "/").rpartition(OVERRIDES)[2]
                place = f"{shown(OVERRIDES + name)}, line {frame.lineno}"
    cause = getattr(error, "message", None) or str(error) or type(error).__name__
    if isinstance(error, RecursionError):
        cause = "it calls or includes itself, or nests, deeper than Python allows"
    return InputError.at(place, f"the template cannot be rendered: {cause.rstrip('.')}.")
