import random
from pathlib import Path

import pytest

from helpers import HEAD, LOADING, edit, problems, refusal
from reportgen.problems import InputError
from reportgen.reading.folder.files import Folder

# Every slip is also inside a string or a comment here, where it is none.
DECOY = 'note = "It’s $1,000 – or 5%, C:\\\\x, [{ True"  # “1,2” \\ .5 {\n'


def parse(text):
    return Folder(Path(), {"filing.toml": text.encode()}).document


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ('a = { value = 1,885,210, reason = "The bureau’s limit." }', "cannot have commas"),
        ("a = 1,885,210  # the bureau’s", "cannot have commas"),
        ("a = [1,050,000]", "cannot have commas"),
        ("a = 0,15", "point and not a comma"),
        ("a = 1 885 210", "cannot have spaces"),
        ("a = False", "small letters"),
        ("a = { b = TRUE }", "small letters"),
        ("a = yes", "true or false"),
        ("a = [.40, .10]", "0 before the point"),
        ("a = [0.40, -.10]", "0 before the point"),
        ('a = { reason = "5%, $1,000", value = .5 }', "0 before the point"),
        ("a = 5.", "digit after the point"),
        ("a = 12-01-2024", "2027-01-31"),
        ("a = 2024-1-5", "2027-01-31"),
        ("a = 1-Dec-24", "2027-01-31"),
        ("a = 2023-02-30", "no such date"),
        ("a = –0.05", "en dash"),
        ("a = { trend = −0.05 }", "minus sign"),
        ("a =\u00a00.05", "non-breaking"),
        ("a = 0.05\u00a0", "non-breaking"),
        ("\u00a0a = 1", "non-breaking"),
        ('a = "..\\output\\2025"', "backslash"),
        ('a = "C:\\Users\\me"', "backslash"),
        ('a = "output\\"', "backslash"),
        ('a = { value = 1,\n  reason = "x" }', "one line"),
        ("a = {\n  value = 1 }", "one line"),
        ("a = { value = 1", "Add }"),
        ("a = { value = 1, }", "Remove the comma"),
        ('a = { value = 1 reason = "x" }', "comma is missing"),
        ('a = { value = 1, "x" }', "name = value"),
        ("a = { value: 1 }", "name = value"),
        ("a = [0.4 0.6]", "comma is missing"),
        ('a = ["x" "y"]', "comma is missing"),
        ("a = [0.4; 0.6]", "semicolons"),
        ("a = [0.4, 0.6", "Add ]"),
        ("a = [0.4, 0.6,", "Add ]"),
        ("a = [0.4, 0.6\n[table]", "Add ]"),
        ("a = 0.4, 0.6]", "closes nothing"),
        ("a = 0.4, 0.6", "square brackets"),
        ("a = 0.4,", "ends the line"),
        ('note = "again"', "given twice"),
        ("a = { b = 1, b = 2 }", "given twice"),
        ("[filing]", "table is given twice"),
        ("[other", "missing bracket"),
        ("[[other]", "missing bracket"),
        ("a = Delaware", "Put text and links in quotation marks"),
        ("a = The bureau's 5% limit", "Put text and links in quotation marks"),
        ("a = [Manufacturing, Other]", "Put text and links in quotation marks"),
        ("a = “Delaware”", "straight"),
        ('a = "Delaware”', "straight"),
        ('a = "Delaware', "no closing quotation mark"),
        ("a = 'Delaware", "no closing quotation mark"),
        ('a = """Delaware', "no closing quotation mark"),
        ('a = "The "big" one"', "inside the text"),
        ("a = 15%", '"15%"'),
        ("a = [40%, 60%]", '"15%"'),
        ("a = $500", "dollar sign"),
        ("a = (0.05)", "minus sign"),
        ("a = 0005", "begins with 0"),
        ("a = 1/3", "not calculated"),
        ("a =", "value is missing"),
        ("a: 1", "colon"),
        ("Other Industries = 1", "cannot have spaces"),
    ],
)
def test_a_slip_is_named_with_its_line(typed, cause):
    message = refusal(parse, f"format = 1\n[filing]\n{DECOY}{typed}\nlast = 1\n")
    place, _, advice = message.split("\n")
    assert cause in advice
    assert place.startswith("filing.toml, line 4:")


def test_a_comma_missing_between_lines_of_a_list():
    message = refusal(parse, "a = [\n  { b = 1 }\n  { b = 2 },\n]\n")
    assert "line 3" in message and "comma is missing" in message


@pytest.mark.parametrize(("typed", "cause"), [('"1"', "quotation marks"), ("1.0", "decimal point")])
def test_the_format_is_a_bare_whole_number(typed, cause):
    assert cause in refusal(parse, f"format = {typed}\n")


def test_a_backslash_that_toml_accepts_is_still_named(small):
    prose = '[[exhibits]]\nid = "n"\ntype = "prose"\ntitle = "N"\n[n]\nfile = "text\\notes.md"\n'
    edit(small / "filing.toml", "[[exhibits]]", prose + "[[exhibits]]")
    assert 'no file "text\\notes.md". Write a path with /' in problems(small)


def test_any_damage_gives_a_message():
    chance, text, refused = random.Random(1), HEAD + DECOY + "b = [{ c = 1 }, 2]\n" + LOADING, 0
    for _ in range(400):
        at = chance.randrange(len(text))
        rest = text[at + chance.choice([0, 1, 5, 999]) :]
        try:
            parse(text[:at] + chance.choice([*"\"'[]{},=\\#\n.–", '"""', ""]) + rest)
        except InputError as error:
            refused += 1
            assert str(error).startswith("filing.toml")
    assert refused > 200
