"""Step 13: the composite pure premium multiplier, factor by factor."""

from reportgen.exhibits.page import Page, Source
from reportgen.figures.expression import Expr
from reportgen.figures.figure import Figure, Line
from reportgen.figures.functions import round3, round4


class Multiplier:
    """One industry group's lines (13a) to (13e)."""

    def __init__(
        self,
        page: Page,
        correction: Figure,
        off_balance: Source,
        permissible: Figure,
        benefits: Figure,
    ) -> None:
        self.page, self.permissible = page, permissible
        self.correction, self.benefits = correction, benefits
        self.off_balance = page.figure(
            "off_balance", "Off-Balance Factor", number="13b", value=off_balance
        )
        factor = round4(1 / permissible)
        self.expenses = page.figure(
            "expense_factor", "Expense Provision Factor", number="13c", value=factor
        )

    def formula(self, rate_test: Expr | None) -> Expr:
        """The composite multiplier, with the balancing factor as (13d) or without it."""
        product = self.correction * self.off_balance * self.expenses
        return round4((product if rate_test is None else product * rate_test) * self.benefits)

    def lines(self, rate_test: Figure | None, composite: Figure) -> list[Line]:
        """The factors as the page lists them, above the composite."""

        def again(letter: str, figure: Figure, label: str = "") -> Line:
            name = f"factor_{letter}" if letter else "composite"
            title, number = label or figure.line.label, f"13{letter}"
            return self.page.repeat(name, title, number=number, values={(): figure}, axis="line")

        factors = [again("a", self.correction), self.off_balance.line, self.expenses.line]
        if rate_test:
            factors.append(again("d", rate_test, "Rate Test Correction (Balancing) Factor"))
        factors.append(again("e", self.benefits))
        again("", composite)
        return factors

    def underlying(self, rate: Figure) -> Expr:
        """Next year's present pure premium: from the rate as filed, and not from step 10."""
        return round3(rate * self.permissible / self.off_balance)
