"""Averages of the link ratios, and the factor that is selected at each age."""

from collections.abc import Iterable, Mapping

from reportgen.exhibits.development.amounts import known
from reportgen.exhibits.development.checks import cause_of_odd_ages
from reportgen.exhibits.development.inputs import Average, Development, as_average
from reportgen.exhibits.exhibit import Alternative, Choice, Exhibit, Selection
from reportgen.exhibits.page import Page
from reportgen.figures.expression import Expr, lift
from reportgen.figures.figure import Figure, Line
from reportgen.figures.functions import average, call, greatest, least, rounded, total
from reportgen.origins import SettingPath
from reportgen.problems import listing
from reportgen.reading.triangles.columns import ages_in
from reportgen.reading.triangles.triangle import At, Triangle
from reportgen.reading.values.entry import Entry


def product(factors: Iterable[Expr]) -> Expr:
    first, *others = factors
    return call("PRODUCT", first, *others) if others else first


def printed_averages(settings: Development) -> list[Average]:
    """The averages that are listed, and the selected one even if it is not."""
    names = dict.fromkeys(filter(None, [*settings.averages, settings.selected]))
    return [as_average(name) for name in names]


def left_out(exhibit: Exhibit[Development], triangle: Triangle, links: Line) -> dict[At, str]:
    """The reason for each link ratio that is in no average."""
    reasons: dict[At, str] = {}
    for index, link in enumerate(exhibit.settings.excluded):
        at, place = (link.year, link.age), exhibit.place("excluded", index)
        name = f"{link.year} from {link.age} months"
        if at not in links:
            cause = f"{triangle.table.place} has no link ratio for {name}."
            odd = "" if link.age in triangle.ages else cause_of_odd_ages(exhibit, triangle)
            exhibit.problems.error(place, cause + (odd or " Correct or delete this."))
        elif at in reasons:
            exhibit.problems.error(place, f"{name} is left out twice. Keep one.")
        elif not link.reason:
            cause = "it is blank. Say why the link is left out."
            exhibit.problems.error(exhibit.place("excluded", index, "reason"), cause)
        else:
            reasons[at] = link.reason
            label = f"{exhibit.title}: link ratio of {name}, left out"
            exhibit.selections.append(Selection(label, links[at], link.reason))
    return dict(sorted(reasons.items()))


def averages_of(
    exhibit: Exhibit[Development],
    page: Page,
    triangle: Triangle,
    amounts: Line | None,
    links: Line,
    excluded: Mapping[At, str],
) -> Line:
    """The averages, by name and first age. A link that is left out counts as none."""
    line = page.line("average", "Average Link Ratio", format=links.format)
    for kind in printed_averages(exhibit.settings):
        if kind.method == "volume" and amounts is None:
            exhibit.problems.error(
                exhibit.place("selected" if kind.name == exhibit.settings.selected else "averages"),
                f'"{kind.name}" weights by amounts, but {triangle.table.place} has only link '
                "ratios. Choose a simple, medial or geometric average, or give the amounts.",
            )
            continue
        for age in triangle.ages[:-1]:
            years = [y for y in triangle.years if (y, age) in links and (y, age) not in excluded]
            years = years[-kind.years :] if kind.years else years
            if years and amounts and kind.method == "volume":
                after = total(amounts[year, age + triangle.step] for year in years)
                page.add(line, (kind.name, age), after / total(amounts[y, age] for y in years))
            elif years and (mean := _mean(kind.method, [links[year, age] for year in years])):
                page.add(line, (kind.name, age), mean)
    return line


def _mean(method: str, links: list[Figure]) -> Expr | None:
    if len(links) == 1:
        return links[0]
    if method == "geometric":
        if any((known(link) or 0) < 0 for link in links):
            return None
        return product(links) ** (lift(1) / len(links))
    if method == "medial" and len(links) > 2:
        return (total(links) - greatest(links) - least(links)) / (len(links) - 2)
    return average(links)


def selected_factors(
    exhibit: Exhibit[Development], page: Page, triangle: Triangle, links: Line, averages: Line
) -> Line:
    settings = exhibit.settings
    chosen = _selections(exhibit, triangle)
    line = page.line("selected", "Selected Factor", format=links.format)
    for age in triangle.ages[:-1]:
        if age in chosen:
            figure = page.add(line, age, chosen[age])
            label = f"{exhibit.title}: {age} to {age + triangle.step} months"
            exhibit.selections.append(Selection(label, figure, figure.reason))
        elif (settings.selected, age) in averages:
            mean = rounded(averages[settings.selected, age], settings.decimals)
            exhibit.by_judgment[page.add(line, age, mean)] = f"{exhibit.id}.selections.{age}=1.05"
    if lacking := [age for age in triangle.ages[:-1] if age not in line]:
        _refuse_unselected(exhibit, triangle, links, lacking)
    exhibit.stop_if_wrong()

    def check() -> None:
        if low := [age for age in triangle.ages[:-1] if line[age].value <= 0]:
            exhibit.problems.warn(
                exhibit.place("selected"),
                f"the average is zero or less from {listing(low)} months, and so is no guide to "
                f"what is to come. Select a factor under [{exhibit.id}.selections].",
                "average_not_above_zero",
            )

    exhibit.checks.append(check)
    _offer(exhibit, triangle, averages, sorted(chosen))
    return line


def _offer(
    exhibit: Exhibit[Development], triangle: Triangle, averages: Line, picked: list[int]
) -> None:
    """Factors picked by hand stay, unless all are: then an average would change nothing."""
    settings, starts = exhibit.settings, triangle.ages[:-1]
    all_picked = picked == starts
    note = ""
    if all_picked:
        note = "Every factor is picked by hand. Each average replaces them wherever it has a value."
    elif picked:
        factors, stay = ("factors", "stay") if picked[1:] else ("factor", "stays")
        note = f"The {factors} picked by hand from {listing(picked, most=40)} months {stay}."
    choice = Choice("average", exhibit.title, note)
    for kind in printed_averages(settings):
        shown = {age: averages[kind.name, age] for age in starts if (kind.name, age) in averages}
        typed: dict[SettingPath, object] = {("selected",): kind.name}
        if all_picked:
            replaced = (key for key in settings.selections if ages_in(key)[0] in shown)
            typed |= {("selections", key): None for key in replaced}
        selected = kind.name == settings.selected and not all_picked
        exhibit.alternatives.append(
            Alternative(choice, kind.name, kind.label, typed, list(shown.values()), selected)
        )


def _selections(exhibit: Exhibit[Development], triangle: Triangle) -> dict[int, Entry]:
    chosen: dict[int, Entry] = {}
    starts = triangle.ages[:-1]
    for key, entry in exhibit.settings.selections.items():
        age, *end = ages_in(key) or (0,)
        if age not in starts or end not in ([], [age + triangle.step]):
            exhibit.problems.error(
                entry.place,
                f"no link of {triangle.table.place} begins at {key}. They begin at "
                f"{listing(starts, most=40)}. The factor from {triangle.ages[-1]} on is "
                f"{exhibit.id}.tail.{cause_of_odd_ages(exhibit, triangle)}",
            )
        elif chosen.setdefault(age, entry) is not entry:
            exhibit.problems.error(entry.place, f"age {age} is selected twice. Keep one.")
    return chosen


def _refuse_unselected(
    exhibit: Exhibit[Development], triangle: Triangle, links: Line, ages: list[int]
) -> None:
    settings, cure = exhibit.settings, f"Select a factor under [{exhibit.id}.selections]."
    if not settings.selected:
        cause = f"nothing is selected from {listing(ages)} months. Name an average, such as "
        exhibit.problems.error(exhibit.place("selected"), f'{cause}"simple 3".')
        return
    if triangle.of_links and as_average(settings.selected).method == "volume":
        return  # which has its own message
    excluded = {(link.year, link.age) for link in settings.excluded}
    causes: dict[str, list[int]] = {}
    for age in ages:
        linked = {(year, age) for year in triangle.years if (year, age) in links}
        if linked - excluded:
            cause = "a link ratio is negative, so there is no geometric average"
        elif linked:
            cause = "every link ratio is left out"
        elif any(
            {(y, age), (y, age + triangle.step)} <= triangle.cells.keys() for y in triangle.years
        ):
            cause = "there is no link ratio, as no amount that has a next one is above zero"
        else:
            cause = "there is no link ratio, as no year has both that age and the next"
        causes.setdefault(cause, []).append(age)
    for cause, alike in causes.items():
        exhibit.problems.error(
            triangle.table.place, f"from {listing(alike)} months {cause}. {cure}"
        )
