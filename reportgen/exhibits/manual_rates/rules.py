"""The settings and current rates that steps 14 to 19 work from."""

from dataclasses import dataclass
from typing import Any, Literal

from reportgen.exhibits import other_states
from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.page import Page
from reportgen.figures.figure import Figure, Line
from reportgen.figures.formats import Format, percent
from reportgen.keys import Key
from reportgen.problems import listing, suggest
from reportgen.reading.headers.columns import Column
from reportgen.reading.settings.sections import (
    DateOrLink,
    LevelChange,
    Rate,
    Ratio,
    Settings,
    Share,
    SmallChange,
    Tolerance,
    Words,
    setting,
)
from reportgen.reading.values import units

CLASS_CODE = Column("class_code", "class", "The class.", within="classes")
CURRENT_COLUMNS = tuple(
    Column(name, units.RATE, about, may_be_blank=True, none=("new",), cause="current rates")
    for name, about in (
        ("current_rate", 'The rate in force; "new" for a new class.'),
        ("current_loss_cost", 'The loss cost in force; "new" for a new class.'),
    )
)


class RateSettings(Settings):
    """The settings of steps 14 to 19."""

    overall_change: LevelChange = setting(
        "The overall change in rate level.", cause="overall change", roll="blank"
    )
    swing: Share = setting(
        "How far a class may move from the overall change.", cause="swing limits", selection=True
    )
    tolerance: Tolerance = setting(
        "How near the change achieved must come to its target.",
        cause="tolerance of the balance",
        selection=True,
    )
    other_states_weight: Share | None = setting(
        "Weight of other states' average rate. Without it there is no blend.",
        None,
        cause="weight of other states",
        selection=True,
    )
    balancing: Literal["in multiplier", "after blend"] = setting(
        "Where the balancing factor applies.", cause="balancing method", roll="keep"
    )
    surcharge_offset: SmallChange | None = setting(
        "Also multiplies each loss cost, as line (16) of the indication does its change.",
        None,
        cause="surcharge offset",
        roll="blank",
    )
    loss_cost_ratio: Ratio = setting(
        "Permissible ratio for loss, LAE and assessments.", cause="expenses", roll="blank"
    )
    rate_decimals: Literal[2, 3] = setting(
        "Decimals in a rate.", 2, cause="rounding of rates", roll="keep"
    )
    overrides: dict[str, Rate] = setting(
        "Rates set by the actuary, by class, each with a reason.",
        {},
        cause="overrides",
        roll="drop",
    )
    current_effective_date: DateOrLink | None = setting(
        "When the current rates took effect.", None, cause="current rates"
    )
    state_notes: list[Words] = setting("Footnotes to other states' rates.", [])
    state_sources: list[Words] = setting("Where other states' rates come from.", [])


@dataclass(frozen=True)
class Blend:
    """The weights and the average rates of the blend with other states."""

    class_book_weight: Figure
    other_states_weight: Figure
    # Of the other states, for each class that one of them rates.
    average_rate: Line


@dataclass(frozen=True)
class Rules:
    """What every industry group shares."""

    settings: RateSettings
    swing: Figure
    tolerance: Figure
    loss_cost_ratio: Figure
    surcharge_offset: Figure | None
    current_rate: Line
    current_loss_cost: Line
    overrides: Line
    blend: Blend | None


def check_classes(exhibit: Exhibit[Any]) -> None:
    given: RateSettings = exhibit.settings
    classes, problems = exhibit.tables["classes"], exhibit.problems
    other_states.check(exhibit, given.other_states_weight is not None)
    blanks = {
        code: [column.name for column in CURRENT_COLUMNS if row[column.name] is None]
        for code, row in classes.rows.items()
    }
    if halves := [code for code, missing in blanks.items() if len(missing) == 1]:
        problems.error(
            classes.rows[halves[0]].place(blanks[halves[0]][0]),
            "a class has both a current rate and a current loss cost, or neither. "
            f"Complete {listing(halves)}.",
        )
    if new := [code for code, missing in blanks.items() if len(missing) == 2]:
        has, it_is = ("has", "it is") if len(new) == 1 else ("have", "they are")
        problems.warn(
            classes.rows[new[0]].place("current_rate"),
            f"{listing(new)} {has} no current rate, so {it_is} new: no limits, and not in the "
            "balance.",
            "new_class",
        )
    known, seen = set(map(Key.of_code, classes.rows)), set()
    for code, entry in given.overrides.items():
        if Key.of_code(code) not in known:
            cause = f"{code} is not in {classes.place}.{suggest(code, classes.rows)}"
            problems.error(entry.place, cause)
        elif Key.of_code(code) in seen:
            problems.error(entry.place, "this class is overridden twice. Keep one.")
        elif not entry.reason:
            problems.error(entry.place, 'an override needs { value = …, reason = "…" }.')
        seen.add(Key.of_code(code))


def write_rules(exhibit: Exhibit[Any], page: Page, states_page: Page) -> Rules:
    given: RateSettings = exhibit.settings
    classes, format = exhibit.tables["classes"], Format(given.rate_decimals)
    blend = None
    if given.other_states_weight:
        weight = exhibit.setting(
            page, "other_states_weight", "Weight of Other States' Rates", format=percent(0)
        )
        label = "Weight of the Class Book Rate"
        own = page.figure("class_book_weight", label, value=1 - weight, format=percent(0).exact())
        averages = other_states.write(exhibit, states_page, list(classes.rows), format.decimals)
        blend = Blend(own, weight, averages)
    if given.current_effective_date:
        exhibit.date(page, "current_effective_date", "Date of the Current Rates", (-5, 0))
    exhibit.carried_settings["current_effective_date",] = exhibit.effective_date
    codes = {Key.of_code(code): code for code in classes.rows}
    overrides = {codes[Key.of_code(code)]: entry for code, entry in given.overrides.items()}
    return Rules(
        given,
        exhibit.setting(page, "swing", "Swing Limit", format=percent(0)),
        exhibit.setting(page, "tolerance", "Tolerance of the Balance", format=Format(3)),
        exhibit.setting(page, "loss_cost_ratio", "Permissible Loss, LAE and Assessment Ratio"),
        exhibit.setting(page, "surcharge_offset", "Offset for the Surcharge")
        if given.surcharge_offset
        else None,
        page.column("current_rate", "Current Rate", values=classes, format=format.exact()),
        page.column(
            "current_loss_cost", "Current Loss Cost", values=classes, format=format.exact()
        ),
        page.column("override", "Rate Set by the Actuary", values=overrides, format=format),
        blend,
    )
