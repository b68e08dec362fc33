"""Steps 14 to 19: the blend, the swing limits, the balance and loss costs."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from reportgen.exhibits.exhibit import Condition, Exhibit
from reportgen.exhibits.manual_rates.rules import Rules
from reportgen.exhibits.page import Page
from reportgen.figures.expression import Expr, lift
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import Format, percent, points
from reportgen.figures.functions import call, greatest, least, round2, rounded, total, weighted_sum
from reportgen.figures.solving import Solved
from reportgen.reading.headers.columns import PER_CAPITA

# From left to right, which gives their numbers. They are calculated in another order.
_COLUMNS = (
    "exposure",
    "pure_premium",
    "class_book_rate",
    "average_rate",
    "blended_rate",
    "minimum_rate",
    "maximum_rate",
    "manual_rate",
    "current",
    "rate_change_percent",
    "loss_cost",
    "current_cost",
    "loss_cost_change_percent",
)
_ONLY_WITH_A_BLEND = ("average_rate", "blended_rate")


class Derivation:
    """One page of rates: all classes, or those of one industry group.

    `multiplier` writes the composite multiplier with a balancing factor inside it, or with none.
    """

    def __init__(
        self,
        exhibit: Exhibit[Any],
        page: Page,
        rules: Rules,
        target: Figure,
        exposure: Line,
        pure_premium: Line,
        multiplier: Callable[[Expr | None], Expr],
    ) -> None:
        self.exhibit, self.page, self.rules, self.target = exhibit, page, rules, target
        self.exposure, self.pure_premium, self._multiplier = exposure, pure_premium, multiplier
        self.codes = [str(code) for code in exposure.cells]
        self.rated = [code for code in self.codes if code in rules.current_rate]
        self.decimals = rules.settings.rate_decimals
        columns = [name for name in _COLUMNS if rules.blend or name not in _ONLY_WITH_A_BLEND]
        self._numbers = {name: str(number) for number, name in enumerate(columns, 1)}

    def write(self, subtitle: str = "") -> None:
        page, rules, target, rated = self.page, self.rules, self.target, self.rated
        current, current_costs = rules.current_rate, rules.current_loss_cost
        low = self.low = page.figure(
            "lower_limit", "Lower Swing Limit", value=round2(target - rules.swing), format=Format(2)
        )
        high = self.high = page.figure(
            "upper_limit", "Upper Swing Limit", value=round2(target + rules.swing), format=Format(2)
        )
        for name, factor in (("lower_limit", low), ("upper_limit", high), ("target", target)):
            label, decimals = f"{factor.line.label}, as a Percentage", factor.format.decimals - 2
            page.figure(f"{name}_percent", label, value=factor - 1, format=percent(decimals))
        self.minimum = self._rates(
            "minimum_rate", "Minimum Rate", {c: current[c] * low for c in rated}
        )
        self.maximum = self._rates(
            "maximum_rate", "Maximum Rate", {c: current[c] * high for c in rated}
        )

        factor = self.factor = page.figure(
            "balancing_factor", "Balancing Factor", value=Solved(self.change_at, target)
        )
        inside, after = self._placed(factor)
        self.multiplier = page.figure(
            "multiplier", "Composite Pure Premium Multiplier", value=self._multiplier(inside)
        )
        self.book = self._column(
            "class_book_rate", "Class Book Indicated Rate", self._book(self.multiplier)
        )
        self.blended = self.book
        if rules.blend:
            self._repeat("average_rate", "Average Rate", rules.blend.average_rate)
            self.blended = self._column(
                "blended_rate", "Indicated Rate Pre-Cap", self._blended(self.book.cells)
            )
        self.rates = self._column(
            "manual_rate", "Proposed Rate Post-Cap", self._capped(self.blended.cells, after)
        )
        self._repeat("current", "Current Rate", current)
        self._changes("rate_change_percent", "% Change in Rate", self.rates, current)
        costs = {code: self.rates[code] * rules.loss_cost_ratio for code in self.codes}
        if offset := rules.surcharge_offset:
            costs = {code: cost * offset for code, cost in costs.items()}
        self.loss_costs = self._rates("loss_cost", "Proposed Loss Cost", costs)
        self._repeat("current_cost", "Current Loss Cost", current_costs)
        self._changes(
            "loss_cost_change_percent", "% Change in Loss Cost", self.loss_costs, current_costs
        )
        exposure = self.exposure
        page.figure(
            "total_exposure", "Total Exposure", value=total(exposure), format=exposure.format
        )

        page.figure(
            "change_before_balancing",
            "Change Achieved at a Factor of 1",
            value=self.change_at(lift(1)),
        )
        self.achieved = page.figure(
            "change_achieved", "Change Achieved", value=self._change(self.rates.cells, current)
        )
        self.exhibit.changes[self.achieved] = page.figure(
            "total_rate_change_percent",
            "% Change in Rate, Total",
            value=self.achieved - 1,
            format=points(1),
        )
        page.figure(
            "total_loss_cost_change_percent",
            "% Change in Loss Cost, Total",
            value=self._change(self.loss_costs.cells, current_costs) - 1,
            format=points(1),
        )
        self.balanced = call("<=", call("ABS", self.achieved - target), rules.tolerance)
        label = f"Balance of the rates, {subtitle}".rstrip(", ")
        out = "OUT OF BALANCE: build again to solve for the factor"
        self.exhibit.conditions.append(Condition(page.key, label, self.balanced, "In balance", out))
        self.exhibit.headlines.append(self.achieved)
        self.exhibit.carry("classes", "current_rate", self.rates.cells)
        self.exhibit.carry("classes", "current_loss_cost", self.loss_costs.cells)
        self._show(subtitle)

    def _show(self, subtitle: str) -> None:
        page, rules = self.page, self.rules
        columns = sorted((line for line in page.lines if line.number), key=lambda c: int(c.number))
        marks = {
            code: "*" * bool(rules.blend and code not in rules.blend.average_rate)
            + "†" * (code not in rules.current_rate)
            + "‡" * (code in rules.overrides)
            + "P" * (self.exhibit.tables["classes"].rows[code]["basis"] == PER_CAPITA)
            for code in self.codes
        }
        page.show(
            subtitle=subtitle,
            codes=self.codes,
            target=self.target,
            columns=columns,
            totals=[page.names.get(f"total_{column.figure_id.name}") for column in columns],
            marks={code: mark for code, mark in marks.items() if mark},
            exposure=self.exposure,
            pure_premium=self.pure_premium,
            last=True,  # a filing's own template may print the total only if so
        )

    def _placed(self, factor: Expr) -> tuple[Expr | None, Expr | None]:
        """The factor inside the multiplier, and the factor after the blend: one or the other."""
        inside = self.rules.settings.balancing == "in multiplier"
        return (factor, None) if inside else (None, factor)

    def _book(self, multiplier: Expr) -> dict[str, Expr]:
        """Step 14."""
        return {c: rounded(self.pure_premium[c] * multiplier, self.decimals) for c in self.codes}

    def _blended(self, book: Mapping[Any, Expr]) -> dict[str, Expr]:
        """Step 15. A class that no other state rates keeps its class book rate."""
        rates = dict(book)
        if blend := self.rules.blend:
            for code in filter(blend.average_rate.__contains__, self.codes):
                own = blend.class_book_weight * book[code]
                others = blend.other_states_weight * blend.average_rate[code]
                rates[code] = rounded(own + others, self.decimals)
        return rates

    def _capped(self, blended: Mapping[Any, Expr], factor: Expr | None) -> dict[str, Expr]:
        """Steps 16 and 18. A new class has no limits, and an override stands as given."""
        rates: dict[str, Expr] = {}
        for code in self.codes:
            rate = blended[code]
            if factor is not None:
                rate = rounded(rate * factor, self.decimals)
            if code in self.minimum:
                rate = least([greatest([rate, self.minimum[code]]), self.maximum[code]])
            rates[code] = self.rules.overrides.cells.get(code, rate)
        return rates

    def _change(self, proposed: Mapping[Any, Expr], current: Line) -> Expr:
        """Step 17, over the classes that have a current rate."""
        exposure = [self.exposure[code] for code in self.rated]
        return weighted_sum(exposure, (proposed[code] for code in self.rated)) / weighted_sum(
            exposure, (current[code] for code in self.rated)
        )

    def rates_at(self, factor: Expr) -> dict[str, Expr]:
        """Steps 13 to 16 again, with a trial balancing factor."""
        inside, after = self._placed(factor)
        return self._capped(self._blended(self._book(self._multiplier(inside))), after)

    def change_at(self, factor: Expr) -> Expr:
        return self._change(self.rates_at(factor), self.rules.current_rate)

    def current_premium(self) -> Decimal:
        exposure = (self.exposure[code] for code in self.rated)
        return weighted_sum(exposure, (self.rules.current_rate[c] for c in self.rated)).evaluate()

    def _column(self, name: str, label: str, cells: Mapping[str, Expr]) -> Line:
        number, format = self._numbers[name], Format(self.decimals)
        return self.page.column(name, label, number=number, values=cells, format=format, of=())

    def _rates(self, name: str, label: str, cells: Mapping[str, Expr]) -> Line:
        return self._column(name, label, {c: rounded(v, self.decimals) for c, v in cells.items()})

    def _repeat(self, name: str, label: str, line: Line) -> None:
        self._column(name, label, {}).cells.update(
            {code: line[code] for code in self.codes if code in line}
        )

    def _changes(self, name: str, label: str, proposed: Line, current: Line) -> None:
        changes = {code: proposed[code] / current[code] - 1 for code in self.rated}
        self.page.column(
            name, label, number=self._numbers[name], values=changes, format=points(1), of=()
        )
