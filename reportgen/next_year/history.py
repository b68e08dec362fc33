"""The change that was approved, as a new row of a history of rates."""

from dataclasses import replace

from reportgen.exhibits.exhibit import RateHistory
from reportgen.exhibits.identity import Approval
from reportgen.figures.arithmetic import to_serial
from reportgen.figures.formats import DATE
from reportgen.next_year.plan import Edit, Plan, PlannedRow
from reportgen.reading.tables.table import Table


def _is_there(table: Table, history: RateHistory, approval: Approval) -> bool:
    row = {history.date_column: approval.effective_date, **history.cells}
    return any(row.items() <= own.cells.items() for own in table.rows.values())


def with_approved_change(
    plan: Plan, table: Table, history: RateHistory, approval: Approval
) -> Plan:
    if _is_there(table, history, approval):
        return plan
    at, days = table.layout.columns, table.frame[history.date_column]
    at_top = days.iloc[0] > days.iloc[-1]
    source = int(table.layout.rows[0 if at_top else -1])
    figure = history.own_change()
    size = figure.format.as_printed(figure.value) if figure else None
    cells: dict[str, Edit] = {history.date_column: approval.effective_date.isoformat()}
    cells |= {history.change_column: size, **history.cells}
    added = PlannedRow(source, {at[name]: cell for name, cell in cells.items()}, fresh=True)
    split = sum(row.source < source + (not at_top) for row in plan.rows)
    return replace(plan, rows=[*plan.rows[:split], added, *plan.rows[split:]])


def history_note(table: Table, history: RateHistory, approval: Approval, edited: bool) -> str:
    figure = history.own_change()
    size = f"{figure.text} ({figure.id})" if figure else ""
    change = f"approved change of {DATE.write(to_serial(approval.effective_date))}"
    if _is_there(table, history, approval):
        return f"It already has a row for the {change}. Check it{size and ' against '}{size}."
    if not edited:
        return f"Add the {change}{size and ', '}{size}."
    said = f"The {change} was added: {size}." if size else f"Fill in the {change}."
    apart = approval.for_renewals != approval.effective_date
    return said + " Its date is that for new business." * apart
