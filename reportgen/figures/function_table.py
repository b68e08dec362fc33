"""Every function of formulas. One is added here alone, by a `define` at the foot of this file."""

from calendar import monthrange
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_FLOOR, Decimal
from functools import lru_cache, partial, reduce
from operator import add, mul
from typing import NamedTuple

from reportgen.figures.arithmetic import (
    SPREADSHEET,
    WORKING,
    add_up,
    from_serial,
    is_a_date,
    round_half_away,
    settled,
    to_serial,
)
from reportgen.figures.expression import (
    OPERATIONS,
    Expr,
    Operand,
    Series,
    Steps,
    UndefinedError,
    lift,
    series,
)
from reportgen.figures.formats import DATE, YEAR, Format, percent
from reportgen.figures.rate_of_return import present_value, rates_of_return
from reportgen.problems import listing


class Argument(NamedTuple):
    """A kind of argument. One that `allows` only some numbers must be typed as a number."""

    what: str
    allows: Callable[[Decimal], bool] | None = None


VALUE, COLUMN, TEST = Argument("a value"), Argument("a column"), Argument("a comparison")
DECIMALS = Argument("a whole number of decimals from -12 to 12", lambda n: n in range(-12, 13))
ROWS = Argument("a whole number of rows, as in LATEST(ratio, 3)", lambda n: 1 <= n == int(n))


@dataclass(frozen=True)
class Function:
    """What is known of a function. It has a `value`, or else a `formula` over other functions."""

    # What is typed in its parentheses, with columns side by side. If none, it cannot be typed.
    takes: tuple[Argument, ...] = ()
    # Its value, from its arguments as formulas. A column is a series, and its `args` are its rows.
    value: Callable[..., Decimal] | None = None
    # Its caption, if that is not name(arguments). There are two if an argument is optional.
    words: str | tuple[str, str] = ""
    formula: Callable[..., Expr] | None = None
    # The formula for a workbook, where Excel's function of this name will not do.
    excel: Callable[..., Expr | None] | None = None
    # Why its value may mislead, if it may.
    doubt: Callable[..., str] | None = None
    # How a schedule's column of it prints, unless the column says.
    format: Format | None = None
    # Its last argument may be left out.
    optional: bool = False
    # Its one argument may be repeated. In place of a column it then takes several values.
    repeats: bool = False
    # It is true or false, and stands where a comparison does.
    is_test: bool = False
    # Even without words, its caption is written from what was typed and not from its figures.
    as_typed: bool = False
    # Makes its columns into arguments that all rows share, where a series for each will not do.
    gather: Callable[..., Iterable[Expr]] | None = None
    # A lone column is gathered with its rows' keys, as numbers, before it.
    keyed: bool = False
    # It looks its first argument up in its columns.
    searches: bool = False
    needs_two_rows: bool = False
    # A row with a blank is a fault. Otherwise it is left out.
    needs_every_row: bool = False

    @property
    def of_several(self) -> bool:
        """Whether it is of several values or of one column, as SUM is."""
        return self.repeats and self.takes == (COLUMN,)

    @property
    def reads_back(self) -> bool:
        """Whether name(arguments), written from its figures' formulas, serves as its caption."""
        return bool(self.takes) and (self.of_several or not self.words) and not self.as_typed

    def kinds(self, count: int) -> tuple[Argument, ...]:
        """The kind of each of so many arguments. MAX(a, b) is of values, and MAX(a) of a column."""
        if self.of_several and count > 1:
            return (VALUE,) * count
        return self.takes * count if self.repeats else self.takes[:count]

    def phrase(self, count: int) -> str:
        """Its caption, with a place for each argument. Empty where that is name(arguments)."""
        if isinstance(self.words, tuple):
            return self.words[count == len(self.takes)]
        if self.repeats and self.words and not self.of_several:  # as in "{} and {}"
            return reduce(self.words.format, ["{}"] * count)
        return "" if self.of_several and count > 1 else self.words


FUNCTIONS: dict[str, Function] = {}
_NO_FUNCTION = Function()


def define(name: str, function: Function) -> None:
    FUNCTIONS[name] = function
    if function.value:
        OPERATIONS[name] = function.value


def function_of(node: Expr) -> Function:
    """The entry for a node's function. An operator, a name or a number has an empty one."""
    return FUNCTIONS.get(node.op, _NO_FUNCTION)


def arguments(node: Expr, kind: Argument) -> list[Expr]:
    """A function's arguments of one kind, in a formula as it was typed."""
    kinds = function_of(node).kinds(len(node.args))
    return [arg for arg, own in zip(node.args, kinds, strict=False) if own is kind]


def call(function: str, *operands: Operand) -> Expr:
    return Expr(function, tuple(map(lift, operands)))


def years_between(start: Expr, end: Expr) -> Expr:
    """Each month is a twelfth of a year, and each day an equal part of its own month."""
    return months_between(start, end) / 12


def months_between(start: Expr, end: Expr) -> Expr:
    """Each day is an equal part of its own month."""

    def part_of_month(day: Expr) -> Expr:
        return (call("DAY", day) - 1) / call("DAY", call("EOMONTH", day, 0))

    years, months = (call(unit, end) - call(unit, start) for unit in ("YEAR", "MONTH"))
    return years * 12 + months + part_of_month(end) - part_of_month(start)


def _values(nodes: Iterable[Expr]) -> list[Decimal]:
    return [node.evaluate() for node in nodes]


def _floor(node: Expr) -> Decimal:
    return node.evaluate().to_integral_value(ROUND_FLOOR)


def _round(node: Expr, decimals: Expr) -> Decimal:
    return round_half_away(node.evaluate(), int(decimals.evaluate()))


# A logarithm is slow, and fits and trials ask for the same ones again and again.
_ln = lru_cache(maxsize=4096)(WORKING.ln)


def _logarithm(node: Expr) -> Decimal:
    if node.evaluate() <= 0:
        raise UndefinedError("takes the logarithm of zero or less", node)
    return _ln(node.evaluate())


def _root(node: Expr) -> Decimal:
    if node.evaluate() < 0:
        raise UndefinedError("takes the square root of a negative number", node)
    return WORKING.sqrt(node.evaluate())


def _mean(values: list[Decimal]) -> Decimal:
    return WORKING.divide(add_up(values), len(values))


def _median(*nodes: Expr) -> Decimal:
    values = sorted(_values(nodes))
    return _mean([values[(len(values) - 1) // 2], values[len(values) // 2]])


def _product(*nodes: Expr) -> Decimal:
    return reduce(WORKING.multiply, _values(nodes))


def _sum_product(left: Expr, right: Expr) -> Decimal:
    return add_up(map(WORKING.multiply, _values(left.args), _values(right.args)))


def _offsets(column: Expr) -> list[Decimal]:
    middle = _mean(values := _values(column.args))
    return [WORKING.subtract(value, middle) for value in values]


def _spread(a: Expr, b: Expr) -> Decimal:
    """The sum of the products of two columns' distances from their means."""
    return add_up(map(WORKING.multiply, _offsets(a), _offsets(b)))


def _varying(column: Expr) -> Decimal:
    if len({settled(value) for value in _values(column.args)}) < 2:
        raise UndefinedError("fits a line to a column whose rows are all the same", column.args[0])
    return _spread(column, column)


def _slope(y: Expr, x: Expr) -> Decimal:
    return WORKING.divide(add_up(map(WORKING.multiply, _offsets(x), _values(y.args))), _varying(x))


def _r_squared(y: Expr, x: Expr) -> Decimal:
    both = _spread(y, x)
    return WORKING.divide(WORKING.multiply(both, both), WORKING.multiply(_varying(y), _varying(x)))


def _deviation(*nodes: Expr) -> Decimal:
    if len(nodes) < 2:
        raise UndefinedError("takes the standard deviation of one value", nodes[0])
    return WORKING.sqrt(WORKING.divide(_spread(series(nodes), series(nodes)), len(nodes) - 1))


def _net_present_value(rate: Expr, flows: Expr) -> Decimal:
    if rate.evaluate() <= -1:
        raise UndefinedError("discounts at a rate of −100% or less", rate)
    return present_value(rate.evaluate(), _values(flows.args))


def _rate_of_return(flows: Expr) -> Decimal:
    if not (rates := rates_of_return(_values(flows.args))):
        cause = "has no rate of return: its flows are worth nothing at no rate. Check their signs"
        raise UndefinedError(cause, flows.args[0])
    return rates[0]


def _other_rates(flows: Expr) -> str:
    first, *others = (percent(2).write(rate) for rate in rates_of_return(_values(flows.args)))
    cause = (
        f"the flows have several rates of return: {first}, which is used, and {listing(others)}."
    )
    return f"{cause} Judge them by NPV." if others else ""


def _with_a_guess(flows: Expr, *guess: Expr) -> Expr | None:
    """Excel searches from 10% unless it is told, and may then find another rate or none."""
    return None if guess else call("IRR", flows, round_half_away(_rate_of_return(flows), 4))


def _intercept(y: Expr, x: Expr) -> Decimal:
    rise = WORKING.multiply(_slope(y, x), _mean(_values(x.args)))
    return WORKING.subtract(_mean(_values(y.args)), rise)


def _look_up(key: Expr, thresholds: Expr, results: Expr) -> Decimal:
    return results.args[_row_reached(key, thresholds)].evaluate()


def _row_reached(key: Expr, thresholds: Expr) -> int:
    value, rows = settled(key.evaluate()), thresholds.args
    if isinstance(thresholds, Steps):
        at = thresholds.last_reached(value)
    else:
        reached = (at for at in reversed(range(len(rows))) if settled(rows[at].evaluate()) <= value)
        at = next(reached, -1)
    if at < 0:
        raise UndefinedError("looks up a value below the first row of its table", key)
    return at


def _interpolate(key: Expr, steps: Expr, results: Expr) -> Decimal:
    if settled(key.evaluate()) > settled(steps.args[-1].evaluate()):
        _row_reached(key, steps)
        raise UndefinedError("interpolates at a value past the last row of its table", key)
    at = min(_row_reached(key, steps), len(steps.args) - 2)
    return _between(key, *steps.args[at : at + 2], *results.args[at : at + 2]).evaluate()


def _between(key: Expr, start: Expr, end: Expr, low: Expr, high: Expr) -> Expr:
    return low + (high - low) * (key - start) / (end - start)


def _between_looked_up(key: Expr, steps: Series, results: Series) -> Expr:
    """Excel has no function to interpolate, so the rows on either side are looked up."""
    sides = (*steps.sides, *results.sides)
    return _between(key, *(call("LOOKUP", key, sides[0], side) for side in sides))


def _layers(amount: Expr, starts: Expr, rates: Expr) -> Expr:
    """Each row's rate, on the part of the amount from its start to the next row's."""
    tops = [*(call("MIN", amount, end) for end in starts.args[1:]), amount]
    layers = zip(rates.args, tops, starts.args, strict=True)
    return reduce(add, (rate * call("MAX", 0, top - start) for rate, top, start in layers))


def _graded(amount: Expr, starts: Expr, rates: Expr) -> Decimal:
    Steps(starts.args).last_reached(amount.evaluate())  # which requires that they rise
    return _layers(amount, starts, rates).evaluate()


def _few_products(left: Expr, right: Expr) -> Expr | None:
    """A few are written out, and so need no ranges."""
    return reduce(add, map(mul, left.args, right.args)) if 0 < len(left.args) <= 6 else None


def _exponential_fit(x: Sequence[Operand], y: Sequence[Expr]) -> tuple[Expr, Expr]:
    points = series(call("LN", cell) for cell in y), series(x)
    return call("INTERCEPT", *points), call("SLOPE", *points)


def _day(node: Expr) -> date:
    if not is_a_date(node.evaluate()):
        raise UndefinedError(f"takes {node.evaluate():f} for a date", node)
    return from_serial(node.evaluate())


def _in_month(year: int, month: int, day: int, blamed: Expr) -> date:
    """As in Excel, a month past 12 or before 1 falls in another year. A day stays in its month."""
    year, month = divmod(year * 12 + month - 1, 12)
    if not 1900 <= year <= 9998:
        raise UndefinedError(f"makes a date in the year {year}", blamed)
    return date(year, month + 1, min(day, monthrange(year, month + 1)[1]))


def _date(year: Expr, month: Expr, day: Expr) -> Decimal:
    first = _in_month(int(year.evaluate()), int(month.evaluate()), 1, year)
    return WORKING.add(to_serial(first), int(day.evaluate()) - 1)


def _months_later(start: Expr, months: Expr, day_of_month: int = 0) -> Decimal:
    day = _day(start)
    month = day.month + int(months.evaluate())
    return to_serial(_in_month(day.year, month, day_of_month or day.day, months))


_several = partial(Function, (COLUMN,), repeats=True, gather=tuple)
_fitted = partial(Function, gather=_exponential_fit, keyed=True, needs_two_rows=True)
_search = partial(
    Function,
    (VALUE, COLUMN, COLUMN),
    optional=True,
    gather=lambda steps, results: (Steps(steps), series(results)),
    keyed=True,
    searches=True,
)
_test = partial(Function, (TEST,), repeats=True, is_test=True)
_line = partial(Function, (COLUMN, COLUMN), needs_two_rows=True)
_ONE, _TWO = (VALUE,), (VALUE, VALUE)

define("ABS", Function(_ONE, lambda x: x.evaluate().copy_abs()))
define("EXP", Function(_ONE, lambda x: SPREADSHEET.plus(WORKING.exp(x.evaluate()))))
define("IF", Function((TEST, *_TWO), lambda test, a, b: (a if test.evaluate() else b).evaluate()))
define("INT", Function(_ONE, _floor, "{} rounded down"))
define("LN", Function(_ONE, _logarithm))
define("ROUND", Function((VALUE, DECIMALS), _round))
define("SQRT", Function(_ONE, _root))
define("AND", _test(lambda *tests: Decimal(all(_values(tests))), "{} and {}"))
define("OR", _test(lambda *tests: Decimal(any(_values(tests))), "{} or {}"))

define("DATE", Function((VALUE,) * 3, _date, "day {2} of month {1} of {0}", format=DATE))
define("EDATE", Function(_TWO, _months_later, "{} plus {} months", format=DATE))
define("YEAR", Function(_ONE, lambda x: Decimal(_day(x).year), "year of {}", format=YEAR))
define("YEARS", Function(_TWO, formula=years_between, words="years from {} to {}"))

define("AVERAGE", _several(lambda *xs: _mean(_values(xs)), "average of {}"))
define("MAX", _several(lambda *xs: max(_values(xs)), "highest of {}"))
define("MEDIAN", _several(_median, "median of {}"))
define("MIN", _several(lambda *xs: min(_values(xs)), "lowest of {}"))
define("PRODUCT", _several(_product, "product of {}", as_typed=True))
define("STDEV", _several(_deviation, "standard deviation of {}", as_typed=True))
define("SUM", _several(lambda *xs: add_up(_values(xs)), "sum of {}"))

define("COUNT", Function((COLUMN,), None, "number of rows with {}", lambda c: lift(len(c.args))))
define(
    "SUMPRODUCT",
    Function((COLUMN, COLUMN), _sum_product, "sum of each {} times its {}", excel=_few_products),
)
define(
    "WEIGHTED_AVERAGE",
    Function(
        (COLUMN, COLUMN),
        formula=lambda x, weights: call("SUMPRODUCT", x, weights) / call("SUM", *weights.args),
        words="average of {}, weighted by {}",
    ),
)
define("INTERCEPT", _line(_intercept, "intercept of a line fitted to {} against {}"))
define("RSQ", _line(_r_squared, "R² of a line fitted to {} against {}"))
define("SLOPE", _line(_slope, "slope of a line fitted to {} against {}"))
define(
    "IRR",
    Function(
        (COLUMN,),
        _rate_of_return,
        "internal rate of return of {}",
        excel=_with_a_guess,
        doubt=_other_rates,
        format=percent(2),
        needs_every_row=True,
    ),
)
define(
    "NPV",
    Function(
        (VALUE, COLUMN),
        _net_present_value,
        "value of {1} at {0}, one period before its first row",
        needs_every_row=True,
    ),
)
define(
    "LOGEST",
    _fitted(
        (COLUMN,),
        formula=lambda _, slope: call("EXP", slope),
        words="growth factor of an exponential fit to {}",
    ),
)
define(
    "GROWTH",
    _fitted(
        (COLUMN, VALUE),
        formula=lambda intercept, slope, x: call("EXP", intercept + slope * x),
        words="exponential fit to {}, at {}",
    ),
)
define(
    "LOOKUP",
    _search(
        _look_up,
        ("{1} at {0}, or at the step below", "{2} of the last row whose {1} is at most {0}"),
        needs_every_row=True,
    ),
)
define(
    "INTERPOLATE",
    _search(
        _interpolate,
        ("{1} interpolated at {0}", "{2}, interpolated where {1} is {0}"),
        excel=_between_looked_up,
        needs_two_rows=True,
    ),
)
define(
    "GRADED",
    _search(
        _graded,
        ("{0}, layer by layer, at each row’s {1}", "{0}, layer by layer from each {1}, at its {2}"),
        excel=_layers,
        needs_every_row=True,
    ),
)

# These only choose among cells, which is done where names are given their figures.
define("IFBLANK", Function(_TWO, words="{}, or {} where there is none"))
define("LATEST", Function((VALUE, ROWS), as_typed=True))
_NEXT = "{} of the next row", "{} of the next row, or {} in the last row"
define("NEXT", Function(_TWO, words=_NEXT, optional=True))
_BEFORE = "{} of the row before", "{} of the row before, or {} in the first row"
define("PREVIOUS", Function(_TWO, words=_BEFORE, optional=True))

# Only the exhibits and the functions above use these.
define("DAY", Function(value=lambda x: Decimal(_day(x).day)))
define("EOMONTH", Function(value=lambda start, months: _months_later(start, months, 31)))
define("MONTH", Function(value=lambda x: Decimal(_day(x).month)))
