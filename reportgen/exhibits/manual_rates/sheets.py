"""What the template of the table of rates is given."""

from reportgen.exhibits.manual_rates.rules import Rules
from reportgen.exhibits.page import Page
from reportgen.figures.figure import Figure, Line


def show_rates(
    page: Page, rules: Rules, target: Figure, exposure: Line, pure_premium: Line, subtitle: str
) -> None:
    codes = [str(code) for code in exposure.cells]
    columns = sorted((line for line in page.lines if line.number), key=lambda c: int(c.number))
    totals = [page.names.get(f"total_{column.figure_id.name}") for column in columns]
    marks = {
        code: "*" * bool(rules.blend and code not in rules.blend.average_rate)
        + "†" * (code not in rules.current_rate)
        + "‡" * (code in rules.overrides)
        for code in codes
    }
    page.show(
        subtitle=subtitle,
        codes=codes,
        target=target,
        columns=columns,
        totals=totals,
        marks={code: mark for code, mark in marks.items() if mark},
        exposure=exposure,
        pure_premium=pure_premium,
        last=True,  # a filing's own template may print the total only if so
    )
