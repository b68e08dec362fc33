"""`check` and `read_figures`: a filing calculated and not rendered."""

from dataclasses import astuple, dataclass, field, fields
from pathlib import Path

import pandas as pd

from reportgen.built_folder.folder import BuiltFolder
from reportgen.built_folder.records import Record
from reportgen.commands.folders import StrPath
from reportgen.commands.opening import open_filing
from reportgen.exhibits.documents import ATTACHMENT
from reportgen.filing.tie_out import Tie, tie_out
from reportgen.render.typesetting.fonts import check_characters


@dataclass(frozen=True)
class Check:
    """What `check` found.

    `tie_out` has a row for each row of expected.csv. `altered` names the files of a built folder
    that have changed since it was built.
    """

    tie_out: pd.DataFrame
    warnings: list[str]
    unfinished: list[str]
    altered: list[str]
    # The reason for each accepted warning, which the command lists.
    _accepted: dict[str, str] = field(default_factory=dict)
    # What it extends, and a sentence for each thing that it overrides.
    _method: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.altered and bool(self.tie_out["agrees"].all())


def _ties(ties: list[Tie]) -> pd.DataFrame:
    frame = pd.DataFrame(map(astuple, ties), columns=[own.name for own in fields(Tie)])
    return frame.astype({"agrees": bool, "inferred": bool})


def check(filing: StrPath) -> Check:
    """Validate and tie out an input folder, or verify a built folder against its manifest."""
    path = Path(filing)
    if built := BuiltFolder.at(path):
        said = built.manifest
        return Check(_ties([]), said.warnings, said.unfinished, built.differences(), said.accepted)
    opened = open_filing(path)
    if any(exhibit.kind is ATTACHMENT for exhibit in opened.exhibits.values()):
        from reportgen.render.attachments.attachment import open_attachments

        attached = open_attachments(opened).values()
        opened.warn(text for found in attached for text in found.warnings)
    opened.warn(check_characters(opened))
    accepted, folder = opened.acceptances.accepted, opened.inputs.folder
    method = [folder.lineage, *folder.overrides] if folder.method else []
    return Check(_ties(tie_out(opened)), opened.warnings, opened.unfinished, [], accepted, method)


def read_figures(filing: StrPath) -> pd.DataFrame:
    """Every figure, indexed by id. A built folder gives them as built, with their pages."""
    built = BuiltFolder.at(Path(filing))
    records = list(built.figures().values() if built else open_filing(filing).records())
    frame = pd.DataFrame(records, columns=Record._fields).set_index("id")
    frame["value"] = pd.Series([record.number for record in records], frame.index, dtype=object)
    return frame
