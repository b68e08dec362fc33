"""Counts what a filing's own templates do, and stops them at the limits."""

import sys
import time
from collections.abc import Callable, ItemsView, Iterator, KeysView, Sequence, ValuesView
from functools import wraps
from typing import Any

from jinja2 import pass_context
from jinja2.exceptions import TemplateRuntimeError
from jinja2.runtime import Context, LoopContext, Macro, markup_join, str_join
from jinja2.utils import Namespace

from reportgen import limits
from reportgen.render.html.growth import ITEM, growth
from reportgen.render.tables.table import PrintedTable, Styled

_COLLECTIONS = (list, tuple, set, dict, range, KeysView, ValuesView, ItemsView)
# Filters and methods that take no longer for a large value.
_QUICK = {"length", "count", "first", "last", "default", "d", "attr", "get"}
_STEPS_BETWEEN_CLOCKS = 16


class LimitError(TemplateRuntimeError):
    """A filing's own template has passed a limit."""

    def __init__(self, what: str) -> None:
        super().__init__(f"{what}, which is the limit. Look for a loop or a value that runs away")


class OpaqueNamespace(Namespace):
    """A namespace that never prints what it holds, as that can change after it is measured."""

    def __repr__(self) -> str:
        return "<Namespace>"


class Meter:
    """Counts the work of a filing's own templates, which `Metering` makes call these methods."""

    def __init__(self) -> None:
        self._printed_in_all = 0
        self.start_sheet()

    def start_sheet(self) -> None:
        # The filing's own templates that have run on this sheet.
        self.files: set[str] = set()
        self._steps = self._printed = self._bytes = 0
        self._began = time.thread_time()
        # By id, with the value itself so that its id is not used again.
        self._sizes: dict[int, tuple[object, int]] = {}

    def filters(self) -> dict[str, Callable[..., Any]]:
        """The methods as filters. They take the context, or Jinja would run them on compiling."""
        plain = (self.enter, self.made, self.read, self.printed, self.prints, self.callable)
        found = {f"meter {use.__name__}": _ignoring_context(use) for use in plain}
        return found | {"meter concat": self._concat, "meter operate": self._operate}

    def _step(self) -> None:
        self._steps += 1
        if self._steps > limits.TEMPLATE_STEPS:
            raise LimitError(f"it takes more than {limits.TEMPLATE_STEPS:,} steps on one sheet")
        if self._steps % _STEPS_BETWEEN_CLOCKS == 0 and (
            time.thread_time() - self._began > limits.TEMPLATE_SECONDS
        ):
            raise LimitError(f"it works for more than {limits.TEMPLATE_SECONDS} s on one sheet")

    def _size(self, value: Any) -> int:
        """About how many characters it would print as. A list may hold one list many times."""
        if isinstance(value, str | bytes):
            return len(value)
        if isinstance(value, int):
            return value.bit_length() // 3 + 1
        if isinstance(value, Styled):
            return ITEM * abs(value.span) + self._size(value.value) + self._size(value.style)
        if not isinstance(value, _COLLECTIONS):
            return 1
        if id(value) not in self._sizes:
            parts = [*value, *value.values()] if isinstance(value, dict) else value
            size = ITEM * len(value) + (0 if type(value) is range else sum(map(self._size, parts)))
            if size < 100 * ITEM:  # quicker to measure again than to keep
                return size
            self._sizes[id(value)] = value, size
        return self._sizes[id(value)][1]

    def _require(self, size: int) -> None:
        if size > (most := limits.TEMPLATE_CHARACTERS):
            raise LimitError(f"it makes a text or list of more than {most:,} characters")

    def enter(self, file: str) -> None:
        """Counts the start of a template, a macro, or a turn of a loop."""
        self.files.add(file)
        self._step()

    def made(self, value: Any) -> Any:
        self._step()
        if isinstance(value, Iterator) and not isinstance(value, LoopContext):
            return (self.made(item) for item in value)
        self._bytes += sys.getsizeof(value)
        if isinstance(value, list | tuple):
            self._require(ITEM * len(value))
        elif isinstance(value, str | bytes):
            self._require(len(value))
        elif isinstance(value, Styled) and value.span > limits.COLUMNS:
            raise LimitError(f"a cell spans more than {limits.COLUMNS:,} columns")
        if self._bytes > limits.TEMPLATE_BYTES:
            most = limits.TEMPLATE_BYTES // limits.MIB
            raise LimitError(f"it makes more than {most:,} MiB of texts and lists on one sheet")
        return value

    def read(self, value: Any) -> Any:
        """Measures a value before anything goes through every part of it."""
        self._step()
        self._require(self._size(value))
        return value

    def prints(self, characters: int) -> None:
        self._printed += characters
        self._printed_in_all += characters
        if self._printed > (most := limits.TEMPLATE_CHARACTERS):
            raise LimitError(f"it prints more than {most:,} characters on one sheet")
        if self._printed_in_all > (most := limits.FILING_CHARACTERS):
            raise LimitError(f"it prints more than {most:,} characters in the whole filing")

    def printed(self, value: Any) -> Any:
        self.prints(self._size(value))
        return value

    @pass_context
    def _concat(self, context: Context, parts: list[Any]) -> Any:
        join = markup_join if context.eval_ctx.autoescape else str_join
        return self.made(join(self.read(parts)))

    @pass_context
    def _operate(self, context: Context, parts: list[Any]) -> Any:
        left, operator, right = parts
        if operator == "*" or isinstance(left, str | bytes):
            self._before(operator, left, [right])
        environment: Any = context.environment
        return self.made(
            environment.call_binop(context, "*", left, right) if operator == "*" else left % right
        )

    def _before(self, name: str, subject: Any, args: Sequence[Any]) -> None:
        if name not in _QUICK:
            self._require(self._size(subject) + sum(map(self._size, args)))
            self._require(growth(name, subject, args, self._size))

    def callable(self, function: Any) -> Any:
        """A macro, a helper or a method, measured before and after."""
        if not callable(function):
            return function
        method = getattr(function, "__wrapped__", function)  # the sandbox wraps `format`
        subject, name = getattr(method, "__self__", None), getattr(method, "__name__", "")

        @pass_context
        def metered(context: Context, /, *args: Any, **named: Any) -> Any:
            if name == "join":
                args = tuple(map(_listed, args))
            if isinstance(subject, PrintedTable):
                self.prints(ITEM + self._size(args) + self._size(named))
            elif not (function is OpaqueNamespace or isinstance(function, Macro | LoopContext)):
                self._before(name, subject, [*args, *named.values()])
            environment: Any = context.environment
            return self.made(environment.call(context, function, *args, **named))

        return metered

    def filter(self, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        at = int(hasattr(function, "jinja_pass_arg"))  # Jinja gives some its own first argument

        @wraps(function)
        def metered(*given: Any, **named: Any) -> Any:
            subject, *args = given[at:]
            if name in ("join", "sum"):
                subject = _listed(subject)
            self._before(name, subject, [*args, *named.values()])
            return self.made(function(*given[:at], subject, *args, **named))

        return metered


def _ignoring_context(use: Callable[[Any], Any]) -> Callable[..., Any]:
    return pass_context(lambda context, value: use(value))


def _listed(value: Any) -> Any:
    return list(value) if isinstance(value, Iterator) else value
