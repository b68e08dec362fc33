"""Stands in for the actuary who fills in a rolled folder, with made-up data."""

import tomlkit

from helpers import read_rows, write_rows


def fill_in(last, rolled):
    """Each blank takes the value in the same place of the last filing; dropped claims return."""
    for file in rolled.glob("*.csv"):
        old, new = read_rows(last / file.name), read_rows(file)
        if file.name == "claims.csv":
            year, first = new.pop()["policy_year"], min(row["policy_year"] for row in old)
            new += [row | {"policy_year": year} for row in old if row["policy_year"] == first]
        elif "24" in old[0]:
            _fill_diagonal(new)
        elif any("" in row.values() for row in new):
            pairs = zip([*old, *old][-len(new) :], new, strict=True)
            new = [{name: cell or was[name] for name, cell in row.items()} for was, row in pairs]
        write_rows(file, new)
    old, new = (tomlkit.parse((f / "filing.toml").read_text("utf-8")) for f in (last, rolled))
    _fill_settings(old, new)
    (rolled / "filing.toml").write_text(tomlkit.dumps(new), "utf-8")


def _fill_diagonal(rows):
    """Each year develops as the year before it did, and the oldest no further."""
    ages = list(rows[0])[1:]
    rows[0][ages[-1]] = rows[0][ages[-2]]
    for above, row, age, earlier in zip(rows, rows[1:-1], ages[-2::-1], ages[-3::-1], strict=False):
        row[age] = int(row[earlier]) * int(above[age]) // int(above[earlier])
    rows[-1][ages[0]] = rows[-2][ages[0]]


def _fill_settings(old, new):
    for name in [name for name in new if name in old]:
        if new[name] == "":
            new[name] = old[name]
        elif isinstance(new[name], dict):
            _fill_settings(old[name], new[name])
