"""The [filing] section: whose filing this is, and when it takes effect."""

import datetime
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import AfterValidator, PlainValidator, model_validator

from reportgen.reading.settings.sections import Date, Name, Settings, Words, setting
from reportgen.reading.settings.source import SourceSettings

# In an approved filing: the id of the page of filed beside approved, and the filed one's name.
APPROVAL, AS_FILED = "approval", "as_filed"


def _bytes(raw: object) -> int:
    match = re.fullmatch(r"(\d{1,12}(?:\.\d+)?) ?(B|KB|MB|GB)?", str(raw).upper())
    size = int(Decimal(match[1]) * 1000 ** "BKMG".index((match[2] or "B")[0])) if match else 0
    if size < 10_000:
        raise ValueError('give a size of 10 KB or more with its unit, such as "3 MB".')
    return size


def whole_number(most: int, meaning: str) -> PlainValidator:
    def read(raw: object) -> int:
        if type(raw) is not int or not 1 <= raw <= most:
            raise ValueError(f"give {meaning} as a whole number from 1 to {most}.")
        return raw

    return PlainValidator(read)


class Check(Settings):
    """Something that must hold of the filing's figures."""

    name: Name = setting("The name of its warning.")
    that: Words = setting("A comparison, of single figures or of every row of a column.")
    message: Words = setting("What to say if it fails. The values and their places follow.", "")


def _reason(text: str) -> str:
    if not text:
        raise ValueError("the reason is blank. Say why the warning is accepted.")
    return text


class NamedScenario(Settings):
    """The filing with other inputs, whose figures prose and formulas may quote."""

    label: Words = setting("What the pages call it.")
    set: dict[str, Any] = setting("Values, by the names that `what-if --set` takes.")

    @model_validator(mode="after")
    def _sets_something(self) -> Self:
        if not self.set or not self.label:
            raise ValueError("a scenario needs a label, and something to set.")
        for name in (name for name in self.set if name.isidentifier()):
            cure = 'put the whole name in quotation marks, as in "assumptions.loss_trend" = 0.01.'
            raise ValueError(f"{name} is no input: {cure}")
        return self


class Approval(Settings):
    """What the regulator approved. `approve` writes it, and `roll` takes it out."""

    date: Date = setting("When the filing was approved.")
    effective_date: Date = setting("When the approved rates take effect.")
    renewal_date: Date | None = setting("The same for renewals, if that is another day.", None)
    exhibits: list[Name] = setting("The ids of the only exhibits that print.")

    @property
    def for_renewals(self) -> datetime.date:
        return self.renewal_date or self.effective_date


class Identity(Settings):
    """The settings of [filing]."""

    extends: Words = setting(
        "The [method](methods.md) that it starts from: a folder, or `reportgen:insurer-1`.",
        "",
        roll="keep",
    )
    organization: Words = setting("Who files. Heads every page.", roll="keep")
    title: Words = setting("The filing's name, on the cover and every page.", roll="keep")
    state: Words = setting("The state whose rates these are.", roll="keep")
    effective_date: Date = setting(
        "When the new rates take effect.", cause="effective and trend dates", roll="advance"
    )
    renewal_date: Date | None = setting(
        "When they take effect for renewals, if that is another day. Trend does not use it.",
        None,
        cause="effective and trend dates",
        roll="advance",
    )
    approved: Approval | None = setting("Written by `approve`.", None, roll="keep")
    policy_year_start_month: Annotated[int | None, whole_number(12, "the month")] = setting(
        "The month in which every policy year begins: 7 is July. Without it, trend takes January, "
        "and experience rating names no month.",
        None,
        cause="effective and trend dates",
        roll="keep",
    )
    months_in_force: Annotated[int, whole_number(60, "the months")] = setting(
        "For how many months policies will be written at the new rates.",
        12,
        cause="effective and trend dates",
        roll="review",
    )
    short_name: Words = setting(
        'The organization\'s name in labels, as in "at Bureau Rate Level".', "Bureau", roll="keep"
    )
    number: Words = setting("The filing's number, on the cover.", "", roll="blank")
    actuary: Words = setting("The responsible actuary, for use in prose.", "")
    notice: Words = setting("A boxed notice on the cover.", "")
    watermark: Words = setting("A word across every page, such as Draft.", "", roll="keep")
    industry_groups: list[Words] = setting(
        "The order and spelling of industry groups. Others follow alphabetically.", [], roll="keep"
    )
    headlines: list[Words] = setting(
        "Ids of the figures that `build` and `diff` report first. Each exhibit has defaults.",
        [],
        roll="keep",
    )
    share_pages: bool = setting("With false, short sheets keep a page each.", True, roll="keep")
    max_file_size: Annotated[int, PlainValidator(_bytes)] = setting(
        'A larger PDF is also given in volumes under this size, such as "3 MB" or "500 KB". '
        "1 MB is 1,000,000 bytes.",
        3_000_000,
        roll="keep",
    )
    tagged: bool = setting(
        "Whether the PDFs are [accessible](accessible.md): PDF/UA-1 as well as PDF/A.",
        False,
        roll="keep",
    )
    checks: list[Check] = setting("[Checks of your own](checks.md).", [], roll="keep")
    accepted: dict[str, Annotated[Words, AfterValidator(_reason)]] = setting(
        "By a warning's name: why it is [accepted](checks.md#accepting-a-warning).", {}, roll="keep"
    )
    scenarios: dict[Name, NamedScenario] = setting(
        "[Scenarios](what-if.md#scenarios), by name.", {}
    )
    sources: dict[Words, SourceSettings] = setting(
        "By a table's name: the [file, rows and columns](sources.md) that it is taken from.",
        {},
        roll="keep",
    )

    @property
    def first_month(self) -> int:
        """The month in which a policy year begins."""
        return self.policy_year_start_month or 1

    def in_order(self, groups: Iterable[str]) -> list[str]:
        found = set(groups)
        listed = [group for group in dict.fromkeys(self.industry_groups) if group in found]
        return listed + sorted(found.difference(listed))
