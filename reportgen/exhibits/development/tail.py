"""The factor from the last age to ultimate: given, or from a curve through the selected factors."""

from decimal import Decimal

from reportgen.exhibits.development.amounts import when_known
from reportgen.exhibits.development.checks import cause_of_odd_ages
from reportgen.exhibits.development.factors import product
from reportgen.exhibits.development.inputs import Curve, Development
from reportgen.exhibits.exhibit import Exhibit, Selection, in_batches
from reportgen.exhibits.page import Page
from reportgen.figures.expression import Expr, lift, series
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import Format, percent
from reportgen.figures.functions import call, rounded
from reportgen.problems import listing
from reportgen.reading.triangles.triangle import Triangle

_LABEL = "Tail Factor"


def tail_factor(
    exhibit: Exhibit[Development], page: Page, triangle: Triangle, selected: Line
) -> Figure:
    given, last = exhibit.settings.tail, triangle.ages[-1]
    label = f"{exhibit.title}: {last} months to ultimate"
    if given is None:
        cause = f"there is none, so nothing develops after {last} months. Give one, even if 1."
        exhibit.problems.warn(exhibit.place("tail"), cause, "no_tail")
        return page.figure("tail", _LABEL, value=lift(1), format=selected.format)
    if isinstance(given, Curve):
        tail = _fitted_tail(exhibit, triangle, selected, given)
        label += f", by {given.curve} to {given.last_age} months"
    else:
        tail = page.figure("tail", _LABEL, value=given, format=selected.format)
    exhibit.selections.append(Selection(label, tail, given.reason))
    return tail


def _fitted_tail(
    exhibit: Exhibit[Development], triangle: Triangle, selected: Line, curve: Curve
) -> Figure:
    ages = _ages_to_fit(exhibit, triangle, selected, curve)
    step, last, decimals = triangle.step, triangle.ages[-1], exhibit.settings.decimals
    page = exhibit.page("tail", "Fitted Tail")

    def x(age: int) -> Expr:
        years = lift(Decimal(age)) / 12
        return call("LN", years) if curve.curve == "inverse power" else years

    points = series(call("LN", selected[age] - 1) for age in ages), series(map(x, ages))
    intercept = page.figure(
        "intercept", "Intercept", value=call("INTERCEPT", *points), format=Format(6)
    )
    slope = page.figure("slope", "Slope", value=call("SLOPE", *points), format=Format(6))

    def require_decay() -> None:
        if slope.value >= 0:
            exhibit.problems.error(
                exhibit.place("tail", "ages"),
                f"the factors from {ages[0]} to {ages[-1]} months do not fall with age, so the "
                "curve never dies away. Fit other ages, or give the tail as a number.",
            )

    when_known(exhibit, [slope], require_decay)
    starts = range(ages[0], curve.last_age, step)
    on_curve = {age: 1 + call("EXP", intercept + slope * x(age)) for age in starts}
    fitted = page.line("fitted", "Fitted Factor", values=on_curve, format=Format(decimals + 2))
    beyond = [age for age in starts if age >= last]
    value = rounded(product(fitted[age] for age in beyond), decimals)
    tail = page.figure("tail", _LABEL, value=value, format=selected.format)
    developed = page.line(
        "fitted_developed", "Fitted Tail", values={curve.last_age: lift(1)}, format=percent(1)
    )
    for age in reversed(beyond):
        page.add(developed, age, developed[age + step] / fitted[age])
    page.show(
        subtitle=exhibit.title,
        in_contents=False,
        fit_ages=ages,
        ages=list(starts),
        bands=in_batches(starts, 10),
        last=last,
        step=step,
    )
    return tail


def _ages_to_fit(
    exhibit: Exhibit[Development], triangle: Triangle, selected: Line, curve: Curve
) -> list[int]:
    starts, last, place = triangle.ages[:-1], triangle.ages[-1], exhibit.place("tail", "ages")
    if len(curve.ages) != 2 or not set(curve.ages) <= set(starts) or curve.ages[0] >= curve.ages[1]:
        exhibit.problems.error(
            place,
            "give two ages in order: those at which the first and the last links to fit begin. "
            f"The links of {triangle.table.place} begin at {listing(starts, most=40)}."
            + cause_of_odd_ages(exhibit, triangle),
        )
    if curve.last_age <= last or (curve.last_age - last) % triangle.step:
        exhibit.problems.error(
            exhibit.place("tail", "last_age"),
            f"{triangle.table.place} ends at {last} months. Give a later age, in steps of "
            f"{triangle.step}, such as {last + 120}.",
        )
    exhibit.stop_if_wrong()
    ages = [age for age in starts if curve.ages[0] <= age <= curve.ages[1]]

    def require_growth() -> None:
        if low := [f"{selected[a].text} from {a} months" for a in ages if selected[a].value <= 1]:
            exhibit.problems.error(
                place,
                f"a curve cannot be fitted through a factor of 1 or less: {listing(low)}. "
                "Fit other ages, select a factor above 1, or give the tail as a number.",
            )

    when_known(exhibit, (selected[age] for age in ages), require_growth)
    return ages
