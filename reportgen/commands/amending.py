"""`amend`: the replacement package after a correction."""

import datetime
from dataclasses import dataclass
from pathlib import Path

from reportgen.built import publishing
from reportgen.built.typeset_filing import TypesetFiling
from reportgen.built_folder.folder import BuiltFolder
from reportgen.commands.folders import StrPath, folder_name, input_folder
from reportgen.commands.opening import open_filing
from reportgen.compare.packages.amendment import make_package
from reportgen.compare.sides import Side, open_side
from reportgen.dates import parse_date
from reportgen.garbage import collector_paused
from reportgen.problems import CellError, InputError, Problem
from reportgen.reading.folder.files import CONTROL_CHARACTER
from reportgen.render.typesetting.cache import Cache
from reportgen.render.typesetting.typesetter import Typesetter


@dataclass(frozen=True)
class Amendment:
    """The folder that `amend` wrote, and the pages that it replaces or withdraws."""

    folder: Path
    replaced_pages: list[str]
    withdrawn_pages: list[str]
    warnings: list[str]


def day_of_flag(date: datetime.date | str, flag: str) -> datetime.date:
    try:
        return parse_date(str(date)[:10] if isinstance(date, datetime.date) else date)
    except CellError as error:
        raise InputError.at(flag, str(error)) from None


def whole_filing(filed: Path) -> BuiltFolder:
    built = BuiltFolder.open(filed)
    if built.manifest.only:
        raise InputError.at(filed, "this was built with --only, so it is not a whole filing.")
    return built


def amend(
    filed: StrPath,
    filing: StrPath,
    output: StrPath = "output",
    *,
    reason: str,
    date: datetime.date | str | None = None,
    jobs: int | None = None,
) -> Amendment:
    """Write `output`/<filing>-amendment-<date> from the built folder that was filed."""
    if not reason.strip() or CONTROL_CHARACTER.search(reason):
        raise InputError.at("--reason", "say in plain text why the filing is amended.")
    day = day_of_flag(date, "--date") if date else datetime.date.today()
    manifest = whole_filing(Path(filed)).manifest
    if (latest := manifest.last_amended) and day < latest:
        cause = f"{day} is before {latest}, the date of the amendment that this one amends."
        raise InputError.at("--date", f"{cause} Give that date or a later one.")
    target = Path(output) / f"{folder_name(filing)}-amendment-{day.isoformat()}"
    publishing.require_outside(target, Path(filed), input_folder(filing))
    publishing.require_new(target)
    with Typesetter(Cache(None), jobs) as typesetter, collector_paused():
        old = open_side(Path(filed))
        old.release()
        corrected = open_filing(filing)
        corrected.first_style = manifest.first_style
        typeset_filing = TypesetFiling(corrected, typesetter)
        new = Side.of(corrected)
        new.lent = True
        package = make_package(old, new, typeset_filing, reason.strip(), day)
    publishing.create_folder(target, package.files)
    warnings = [*corrected.warnings, *corrected.unfinished, *typeset_filing.warnings]
    if watermark := corrected.inputs.identity.watermark:
        place = corrected.inputs.folder.place("filing", "watermark")
        warnings.append(Problem(place, f'the amendment is marked "{watermark}".'))
    if old.name != new.name:
        warnings.append(f"{filed}: is this the same filing? It was {old.name}, and is {new.name}.")
    return Amendment(target, package.replaced, package.withdrawn, warnings)
