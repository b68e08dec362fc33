"""Which classes print on each sheet of the table of rates."""

from reportgen.exhibits.exhibit import in_batches
from reportgen.exhibits.manual_rates.rules import Rules
from reportgen.exhibits.page import Page
from reportgen.figures.figure import Figure, Line

_ROWS_TO_A_PAGE = 22


def show_rates(
    page: Page, rules: Rules, target: Figure, exposure: Line, pure_premium: Line, subtitle: str
) -> None:
    codes = [str(code) for code in exposure.cells]
    columns = sorted((line for line in page.lines if line.number), key=lambda c: int(c.number))
    totals = [page.names.get(f"total_{column.id.partition('.')[2]}") for column in columns]
    marks = {
        code: "*" * bool(rules.blend and code not in rules.blend[2])
        + "†" * (code not in rules.current_rate)
        + "‡" * (code in rules.overrides)
        for code in codes
    }
    batches = in_batches(codes, _ROWS_TO_A_PAGE)
    for at, batch in enumerate(batches):
        page.show(
            at,
            subtitle=subtitle,
            in_contents=not at,
            codes=batch,
            target=target,
            columns=columns,
            totals=totals,
            marks={c: marks[c] for c in batch if marks[c]},
            exposure=exposure,
            pure_premium=pure_premium,
            last=batch is batches[-1],
        )
