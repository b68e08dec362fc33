"""One figure under each alternative, on the terminal."""

from itertools import groupby

from reportgen.cli.streams import one_line
from reportgen.compare.changes.figures import signed
from reportgen.compare.packages.alternatives import Outcomes
from reportgen.exhibits.alternatives import Tried


def report_alternatives(outcomes: Outcomes, tried: Tried) -> None:
    figure, rows = tried.figure, outcomes.rows
    print(f"{one_line(figure.label)}, {figure.id}: {tried.format.write(tried.own)} as selected")
    print("Each alternative is tried alone. The widest swing comes first.")
    values, changes = max(len(r.printed) for r in rows), max(len(r.change) for r in rows)
    for (exhibit, choice), group in groupby(rows, lambda row: (row.exhibit, row.choice)):
        own = list(group)
        swing = signed(tried.format, own[0].swing).lstrip("+")
        print(f"\n{one_line(choice)} ({exhibit}): swing {swing}")
        if own[0].note:
            print(f"  {own[0].note}")
        for row in own:
            after = f" makes no valid filing: {one_line(row.problem)}" if row.problem else ""
            after += " (selected)" * row.selected
            print(f"  {row.printed:>{values}}  {row.change:>{changes}}  {row.alternative}{after}")
    print(f"\nNot checked under each: {outcomes.unchecked}.")
    print("--format csv gives each row's --set, which checks the whole filing.")
