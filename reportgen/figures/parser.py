"""Reads a formula that a user typed. Nothing typed is ever executed."""

import re
from collections.abc import Callable
from decimal import Decimal

from reportgen import limits
from reportgen.figures.arithmetic import WORKING
from reportgen.figures.expression import COMPARISONS, Expr, lift
from reportgen.figures.function_table import FUNCTIONS, TEST, function_of
from reportgen.keys import FigureId
from reportgen.problems import listing, suggest

_MOST_ARGUMENTS = 255
# What to write for some of Excel's others.
_INSTEAD = {
    "IFS": " Put one IF within another.",
    **dict.fromkeys(("COUNTIF", "SUMIF", "SUMIFS"), " Write SUM(IF(test, amount, 0))."),
    "IFERROR": " Test for the cause, as in IF(premium = 0, 0, losses / premium).",
    "POWER": " Write a ^ b.",
    "YEARFRAC": " Write YEARS(from, to).",
}

_TOKEN = re.compile(
    r"""\s*(?:
      (?P<function>[A-Za-z]\w*)\s*\(
    | (?P<name>\(\d{1,3}[a-z]{0,2}\)(?:\[[^\]]*\])?
        | [A-Za-z]\w*(?::[A-Za-z]\w*)?(?:\.[A-Za-z]\w*)?(?:\[[^\]]*\])?)
    | (?P<number>(?:\d+\.?\d*|\.\d+)%?)
    | (?P<text>"[^"]*"|'[^']*')
    | (?P<sign><=|>=|<>|[-+*/^(),<>=])
    )""",
    re.VERBOSE | re.ASCII,
)
_THOUSANDS = re.compile(r"(,\d{3})+(?!\d)")
_TYPESET = str.maketrans({"×": "*", "÷": "/", "−": "-", "\u00a0": " ", "“": '"', "”": '"'})


class FormulaError(ValueError):
    """A typed formula cannot be read or used. Its text says why."""


class Typed(Expr):
    """A name, or text in quotation marks, as it was typed."""

    __slots__ = ("id", "word")

    def __init__(self, word: str, op: str = "name") -> None:
        super().__init__(op, ())
        self.word, self.id = word, FigureId.parse(word)


def parse_formula(text: str, resolve: Callable[[str], Expr] = Typed) -> Expr:
    """`resolve` is given each name, id or line number such as "(4a)"."""
    return _parse(text, resolve, _Parser.sum)


def parse_comparison(text: str) -> Expr:
    """Two formulas with a sign such as <= between them."""
    return _parse(text, Typed, _Parser.comparison)


def parse_equation(text: str) -> Expr:
    if (equation := parse_comparison(text)).op != "=" or equation.args[1].op == "text":
        raise FormulaError("write two formulas with = between them, as in irr = target.")
    return equation


def _parse(text: str, resolve: Callable[[str], Expr], whole: "Callable[[_Parser], Expr]") -> Expr:
    if len(text) > limits.FORMULA_CHARACTERS:
        raise FormulaError(
            f"the formula is longer than the limit of {limits.FORMULA_CHARACTERS:,} characters. "
            "Split it over several lines."
        )
    parser = _Parser(text.translate(_TYPESET).strip().removeprefix("="), resolve)
    formula = whole(parser)
    parser.expect("")
    return formula


class _Parser:
    """Reads one formula by recursive descent, with a method for each level of precedence."""

    def __init__(self, text: str, resolve: Callable[[str], Expr]) -> None:
        self.resolve = resolve
        self.tokens: list[tuple[str, str]] = []
        self.nesting = 0
        self.depths: dict[Expr, int] = {}
        position = 0
        while position < len(text):
            match = _TOKEN.match(text, position)
            if not match or not match.lastgroup:
                raise FormulaError(f'the formula cannot be read from "{text[position:].strip()}".')
            if match["number"] and (more := _THOUSANDS.match(text, match.end())):
                raise FormulaError(
                    f'"{match["number"]}{more[0]}" could be one number or several. '
                    "Take the comma out, or put a space after it."
                )
            self.tokens.append((match.lastgroup, match[match.lastgroup]))
            position = match.end()
        self.tokens = [("sign", ""), *reversed(self.tokens)]

    def take(self, *signs: str) -> str:
        kind, text = self.tokens[-1]
        return self.tokens.pop()[1] if kind == "sign" and text in signs else ""

    def expect(self, sign: str) -> None:
        if self.tokens[-1] != ("sign", sign):
            raise self.unexpected(f'"{sign}"' if sign else "an operator")
        self.tokens.pop()

    def unexpected(self, wanted: str) -> FormulaError:
        found = self.tokens[-1][1]
        where = f'has "{found}"' if found else "ends"
        return FormulaError(f"the formula {where} where {wanted} is needed.")

    def within_limit(self, depth: int) -> int:
        if depth > limits.FORMULA_DEPTH:
            raise FormulaError(
                f"the formula is deeper than the limit of {limits.FORMULA_DEPTH} operations. "
                "Use SUM, or split it over several lines."
            )
        return depth

    def node(self, op: str, *args: Expr) -> Expr:
        node = Expr(op, args)
        self.depths[node] = self.within_limit(1 + max(self.depths.get(arg, 0) for arg in args))
        return node

    def sum(self) -> Expr:
        self.nesting = self.within_limit(self.nesting + 1)
        left = self.product()
        while sign := self.take("+", "-"):
            left = self.node(sign, left, self.product())
        self.nesting -= 1
        return left

    def product(self) -> Expr:
        left = self.power()
        while sign := self.take("*", "/"):
            left = self.node(sign, left, self.power())
        return left

    def power(self) -> Expr:
        negative = self.take("-", "+") == "-"
        base = self.atom()
        if not self.take("^"):
            return self.node("negate", base) if negative else base
        exponent = self.node("negate", self.atom()) if self.take("-") else self.atom()
        # Excel and algebra read -a^b and a^b^c differently.
        if negative or self.take("^"):
            raise FormulaError("-a^b and a^b^c can be read two ways. Add parentheses.")
        return self.node("^", base, exponent)

    def atom(self) -> Expr:
        kind, text = self.tokens[-1]
        if kind == "text":
            raise FormulaError(f"text can only be compared, as in IF(column = {text}, 1, 0).")
        if kind == "sign" and text != "(":
            raise self.unexpected("a number or a name")
        self.tokens.pop()
        if kind == "number":
            number = Decimal(text.rstrip("%"))
            return lift(WORKING.scaleb(number, -2) if text.endswith("%") else number)
        if kind == "name":
            return self.resolve(text)
        inner = self.function(text.upper()) if kind == "function" else self.sum()
        self.expect(")")
        return inner

    def function(self, name: str) -> Expr:
        if not (function := FUNCTIONS.get(name)) or not function.takes:
            names = sorted(known for known, entry in FUNCTIONS.items() if entry.takes)
            known = listing(names, most=len(names))
            hint = _INSTEAD.get(name) or suggest(name, names) or f" The functions are {known}."
            raise FormulaError(f"{name} is not a function.{hint}")
        args: list[Expr] = []
        while not args or self.take(","):
            is_test = function.kinds(len(args) + 1)[len(args) :] == (TEST,)
            args.append(self.comparison() if is_test else self.sum())
        fewest = len(function.takes) - function.optional
        most = _MOST_ARGUMENTS if function.repeats else len(function.takes)
        if not fewest <= len(args) <= most:
            wanted = fewest if fewest == most else f"{fewest} to {most}"
            raise FormulaError(f"{name} takes {wanted} in its parentheses, not {len(args)}.")
        for arg, kind in zip(args, function.kinds(len(args)), strict=True):
            number = arg.args[0] if arg.op == "negate" else arg
            if kind.allows and not (number.op == "constant" and kind.allows(arg.evaluate())):
                raise FormulaError(f"{name} needs {kind.what}.")
        return self.node(name, *args)

    def comparison(self) -> Expr:
        left = self.sum()
        if function_of(left).is_test:
            return left
        if not (sign := self.take(*COMPARISONS)):
            raise self.unexpected("a comparison such as < or =")
        if self.tokens[-1][0] != "text":
            return self.node(sign, left, self.sum())
        if sign not in ("=", "<>"):
            raise FormulaError("text can be compared only with = or <>.")
        return self.node(sign, left, Typed(self.tokens.pop()[1][1:-1], "text"))
