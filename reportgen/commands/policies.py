"""`by-policy`: each policy's premium at every step. It alone gives out the policies' ids."""

from decimal import Decimal
from pathlib import Path

import pandas as pd

from reportgen.built import publishing
from reportgen.built_folder.records import write_csv
from reportgen.commands.folders import StrPath, named_folder
from reportgen.commands.opening import open_filing
from reportgen.problems import InputError, listing


def by_policy(filing: StrPath, *, exhibit: str | None = None) -> pd.DataFrame:
    """A row for each policy of the book, by id. `exhibit` is needed if there are several books."""
    books = {id: e.by_policy for id, e in open_filing(filing).exhibits.items() if e.by_policy}
    if not books:
        raise InputError.at(filing, "there is no exhibit of type rate_impact, and so no book.")
    if (exhibit or len(books) > 1) and exhibit not in books:
        raise InputError.at("--exhibit", f"name {listing(books, 'or')}.")
    return pd.DataFrame(books[exhibit or next(iter(books))](), dtype=object).set_index("policy_id")


def write_by_policy(filing: Path, file: Path, exhibit: str | None) -> int:
    """Gives the number of policies. No file is written over, nor any beside what is sent."""
    if file.suffix.lower() != ".csv":
        raise InputError.at(file, "the name must end with .csv.")
    publishing.require_new(file)
    publishing.require_outside(file, named_folder(filing))
    table = by_policy(filing, exhibit=exhibit).reset_index()
    rows = (
        ["" if c is None else f"{c:f}" if isinstance(c, Decimal) else str(c) for c in row]
        for row in table.itertuples(index=False)
    )
    publishing.replace_file(file, write_csv(list(table.columns), rows))
    return len(table)
