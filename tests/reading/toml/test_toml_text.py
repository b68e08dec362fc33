"""Each edit must give the text that a person would type, and the document that tomllib expects."""

import tomllib
from copy import deepcopy
from datetime import date
from decimal import Decimal
from functools import reduce
from operator import getitem

import pytest

from reportgen.reading.toml.editing import TomlText

TEXT = '''\
format = 1  # [not.a.header]

[filing]
  day = 2027-01-01  # kept
  at = 1979-05-27 07:32:00
  "a.b" = 'C:\\'
note = """
[filing]
day = "x" \\""" """"
[[exhibits]]
id = "one"

[one]
weights . "2021" = 0.40
weights.2022 = { value = 0.6, reason = "a # b, }" }
empty = {}
years = [
  2021,  # first
  [2022, 2023],
]

[[one.lines]]
name = "a"
[[one.lines]]
name = \'\'\'b\'\'\'\'
[one.lines.by.year]
2021 = 1

[[exhibits]]
id = "two"

# About the source.
[ filing.sources.paid ]
where = { state = "DE", year.from = 2012 }
[filing.accepted]
'''


def paths(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from paths(value[key], (*path, key))


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("edit", "old", "new"),
    [
        (("set", ("filing", "day"), date(2028, 1, 1)), "2027-01-01", "2028-01-01"),
        (("set", ("filing", "a.b"), "C:\\"), "", ""),
        (("set", ("exhibits", 1, "id"), 'a"b'), '"two"', '"a\\"b"'),
        (("set", ("one", "weights", "2021"), Decimal("0.50")), "0.40", "0.50"),
        (("set", ("one", "years", 1, 0), 7), "[2022,", "[7,"),
        (("set", ("one", "lines", 0, "round"), 2), '"a"\n', '"a"\nround = 2\n'),
        (("set", ("one", "weights", "2023"), 1), "empty =", "weights.2023 = 1\nempty ="),
        (("set", ("one", "empty", "a b"), True), "{}", '{ "a b" = true }'),
        (("set", ("filing", "sources", "paid", "where", "a", "b"), 1), "12 }", "12, a.b = 1 }"),
        (("set", ("filing", "accepted", "a"), ""), "accepted]\n", 'accepted]\na = ""\n'),
        (("set", ("review", "a.b"), "c"), "accepted]\n", 'accepted]\n\n[review]\n"a.b" = "c"\n'),
        (("remove", ("filing", "day")), "  day = 2027-01-01  # kept\n", ""),
        (("remove", ("one", "years", 0)), "  2021,  # first\n", ""),
        (("remove", ("one", "weights", "2022", "value")), "value = 0.6, ", ""),
        (("remove", ("one", "weights", "2022", "reason")), ', reason = "a # b, }"', ""),
        (("remove", ("exhibits", 1)), '[[exhibits]]\nid = "two"\n', ""),
        (("rename", ("one", "weights", "2021"), "2020"), '"2021"', '"2020"'),
        (("rename", ("one", "lines", 1, "by"), "per"), ".by.", ".per."),
    ],
)  # fmt: skip
def test_nothing_else_changes(edit, old, new, newline):
    toml = TomlText(TEXT.replace("\n", newline))
    getattr(toml, edit[0])(*edit[1:])
    assert toml.text == TEXT.replace(old, new).replace("\n", newline)


def without_empty(value):
    """A table that only its keys declared goes with the last of them."""
    if isinstance(value, list):
        return list(map(without_empty, value))
    if isinstance(value, dict):
        return {key: kept for key in value if (kept := without_empty(value[key])) != {}}
    return value


@pytest.mark.parametrize("text", [TEXT, TEXT.rstrip()])
def test_every_key_can_be_set_removed_and_added_to(text):
    document = tomllib.loads(text)
    for path in paths(document):
        changes = [(path, None), *[(path, 5)] * isinstance(path[-1], str)]
        if isinstance(reduce(getitem, path, document), dict):
            changes.append(((*path, "new"), 5))
        for at, value in changes:
            toml, expected = TomlText(text), deepcopy(document)
            if value is None:
                toml.remove(at)
                del reduce(getitem, at[:-1], expected)[at[-1]]
            else:
                toml.set(at, value)
                reduce(getitem, at[:-1], expected)[at[-1]] = value
            assert without_empty(tomllib.loads(toml.text)) == without_empty(expected), at


@pytest.mark.parametrize(
    "text",
    [
        "[a]\nlines = [\n  { name = 'x' },  # first\n]\n[b]\n",
        "[[a.lines]]\nname = 'x'\n[b]\n",
        "a = { lines = [{ name = 'x' }] }\n",
        "a = { other = 1 }\n",
        "[a]\nlines = []\n",
        "[b]\n",
    ],
)
def test_a_table_is_added_to_a_list_however_that_is_typed(text):
    toml = TomlText(text)
    toml.append(("a", "lines"), {"name": "y"})
    assert [line["name"] for line in toml.get(("a", "lines"))] == ["x"] * ("'x'" in text) + ["y"]
    assert ("# first" in toml.text) == ("# first" in text)
