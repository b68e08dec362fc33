"""The [filing] section: whose filing this is, and when it takes effect."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated

from pydantic import PlainValidator

from reportgen.reading.settings import Date, Settings, Words, setting


def _bytes(raw: object) -> int:
    match = re.fullmatch(r"(\d{1,12}(?:\.\d+)?) ?(B|KB|MB|GB)?", str(raw).upper())
    size = int(Decimal(match[1]) * 1000 ** "BKMG".index((match[2] or "B")[0])) if match else 0
    if size < 10_000:
        raise ValueError('give a size of 10 KB or more with its unit, such as "3 MB".')
    return size


class Identity(Settings):
    organization: Words = setting("Who files. Heads every page.", roll="keep")
    title: Words = setting("The filing's name, on the cover and every page.", roll="keep")
    state: Words = setting("The state whose rates these are.", roll="keep")
    effective_date: Date = setting(
        "When the new rates take effect.", cause="effective and trend dates", roll="advance"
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
    max_file_size: Annotated[int, PlainValidator(_bytes)] = setting(
        'A larger filing is also given in volumes under this size, such as "3 MB" or "500 KB". '
        "1 MB is 1,000,000 bytes.",
        3_000_000,
        roll="keep",
    )

    def in_order(self, groups: Iterable[str]) -> list[str]:
        found = set(groups)
        listed = [group for group in dict.fromkeys(self.industry_groups) if group in found]
        return listed + sorted(found.difference(listed))
