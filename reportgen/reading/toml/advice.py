"""Says in plain words why filing.toml cannot be parsed, from the place where the parser stopped."""

import re
import unicodedata

from reportgen.reading.toml.editing import ANY_STRING

_STRING_OR_COMMENT = re.compile(f"{ANY_STRING}|#.*")
_SHOWN_CHARACTERS = 120
_STRAIGHT = 'Use straight quotation marks, ", in place of curly ones.'
_BACKSLASH = (
    "A backslash has a meaning of its own here. Write a path with /, and other text with \\\\."
)
_COMMAS = 'A number cannot have commas. Write an amount as 1_550_000, or as "$1,550,000".'

# By the parser's own message.
_FAULTS = {
    "Unescaped|Invalid hex|Escaped character": _BACKSLASH,
    "Cannot declare": "This table is given twice. Put its settings under one heading.",
    "Cannot overwrite|Duplicate|Cannot mutate|Cannot redefine": (
        "This name is given twice. Keep one of the two."
    ),
    "Invalid date": "There is no such date. Write it as year, month and day: 2027-01-31.",
}
# By how the value in which the parser stopped begins. Its strings are all "s".
_VALUES = {
    r"$|[,}]": "The value is missing.",
    r"(?i:true|false)\s*($|[,\]}])": "Write true or false in small letters.",
    r"(?i:yes|no)\s*($|[,\]}])": "Write true or false, or put text in quotation marks.",
    r"\d{1,4}([-/.])\d\d?\1\d|\d\d?[-/ ][A-Za-z]{3,9}[-/ ]\d\d|[A-Za-z]{3,9}\.? \d\d?, \d{4}": (
        "Write a date as year, month and day, with hyphens: 2027-01-31."
    ),
    r"[-+(]?\$": 'A number cannot have a dollar sign. Write 1_550_000, or "$1,550,000".',
    r"[-+(]?[\d.]+(,\d+)? *%": 'Put a percentage in quotation marks: "15%".',
    r"[-+]?[1-9]\d{0,2}(,\d{3})+(?!\d)": _COMMAS,
    r"[-+]?\d+,\d": "Write decimals with a point and not a comma, and put a list in [ ].",
    r"[-+]?\.\d": "Put a 0 before the point.",
    r"[-+]?\d+\.(?!\d)": "Put a digit after the point, or leave the point out.",
    r"\([\d.,]+\)": "Write a negative number with a minus sign and no parentheses.",
    r"[-+] +[\d.]": "Remove the space after the sign.",
    r"0\d+\.\d": "Remove the extra 0 at the start of the number.",
    r"0\d": "Put a code that begins with 0 in quotation marks. A number cannot begin so.",
    r"=|[\d.]+ *[-+*/^] *[\d.(]": "A setting is not calculated. Write the result, or link to it.",
    r"\S*\\": "Put a path in quotation marks, and write it with / and not \\.",
    r"""(?:"s*"|'s*')[^=,;]*["']""": (
        'A quotation mark inside the text ends it. Put the text in three: """…""".'
    ),
    r"[A-Za-z]|\d+[A-Za-z]": "Put text and links in quotation marks.",
}
_WHOLE_VALUE = r"""(?:"s*"|'s*'|true|false|[-+]?\d[\d_.-]*|\{.*\}|\[.*\])"""


def explain(text: str, error: Exception) -> tuple[int, str]:
    """The line at fault, or 0, and what to say of it."""
    message = str(error)
    if found := re.search(r"at line (\d+), column (\d+)", message):
        lines = text.split("\n")[: int(found[1]) - 1]
        at = sum(map(len, lines)) + len(lines) + int(found[2]) - 1
    elif "at end of document" in message:
        at = len(text)
    else:
        return 0, " A number is too long, or lists are nested too deep."
    at, advice = _cause(text, at, message)
    at = min(at, len(text.rstrip()))
    start, end = _line_round(text, at)
    start = max(start, at - _SHOWN_CHARACTERS // 2) if end - start > _SHOWN_CHARACTERS else start
    shown = text[start:end].strip()[:_SHOWN_CHARACTERS]
    return text.count("\n", 0, at) + 1, f"\n  {shown}\n  {advice or message + '.'}"


def _line_round(text: str, at: int) -> tuple[int, int]:
    return text.rfind("\n", 0, at) + 1, (text + "\n").index("\n", at)


def _masked(found: re.Match[str]) -> str:
    text = found[0]
    return " " * len(text) if text[0] == "#" else text[0] + "s" * (len(text) - 2) + text[0]


def _cause(text: str, at: int, message: str) -> tuple[int, str]:
    """Where the slip is, which may be before the parser noticed it, and the advice."""
    for fault, advice in _FAULTS.items():
        if re.match(fault, message):
            return at, advice
    code = _STRING_OR_COMMENT.sub(_masked, text)
    if re.match("Illegal character|Unterminated string|Found invalid|Expected [\"']['\"]", message):
        return _unclosed_text(text, code, at)
    opened: list[int] = []
    for sign in re.finditer(r"[\[\]{}]", code[:at]):
        opened = [*opened, sign.start()] if sign[0] in "[{" else opened[:-1]
    start, end = _line_round(code, at)
    if advice := _odd_character(code[start : at + 2]):
        return at, advice
    if "=" not in code[start:at] and (
        not opened or not code[: opened[0]].rstrip(" \t").endswith("=")
    ):
        return at, _not_a_setting(code[start:end].strip())
    if not opened:
        return at, _in_value(code[start:end].partition("=")[2].strip())
    if code[opened[-1]] == "[":
        return _in_list(code, opened[-1], at)
    return at, _in_braces(code, opened[-1], at)


def _unclosed_text(text: str, code: str, at: int) -> tuple[int, str]:
    closed = r"""(?<!["'])(["'])\1(?!\1)|(["'])s+\2"""
    if stray := re.search("[\"']", re.sub(closed, lambda found: " " * len(found[0]), code)):
        at = min(at, stray.start())
    rest = text[at : _line_round(text, at)[1]]
    if re.search(r'\\"[\s,}\]]*$', rest):
        return at, _BACKSLASH
    if re.search(r"[“”’][\s,}\]]*$", rest):
        return at, _STRAIGHT
    return at, 'The text has no closing quotation mark. Text of several lines goes in """…""".'


def _odd_character(code: str) -> str:
    """What a word processor puts in place of the character that was typed."""
    for character in code:
        kind = unicodedata.category(character)
        if character in "“”‘’„″":
            return _STRAIGHT
        if character == "−" or (kind == "Pd" and character != "-"):
            name = "typeset minus" if character == "−" else unicodedata.name(character).lower()
            cause = f"The {name} ({character}) is not the keyboard's minus sign."
            return f"{cause} Type - in its place."
        if kind in ("Zs", "Zl", "Cf") and character != " ":
            return "The line has a non-breaking or invisible space. Type its spaces again."
    return ""


def _not_a_setting(line: str) -> str:
    if line.startswith("["):
        if line.count("[") != line.count("]"):
            return "The heading's brackets do not match. Add the missing bracket."
        if not line.endswith("]"):
            return "A heading stands on a line of its own."
        return "A name cannot have spaces or signs, unless it is in quotation marks."
    if line.startswith(("]", "}")):
        return "This bracket closes nothing. Remove it, or add the one that opens."
    if re.match(r"[^=]+=", line):
        return "A name cannot have spaces or signs. Use underscores, or put it in quotation marks."
    if re.match(r"[\w.]+ *:", line):
        return "Put = and not a colon between a name and its value."
    return "Write a setting as name = value, and begin a comment with #."


def _slip(value: str) -> str:
    return next((advice for form, advice in _VALUES.items() if re.match(form, value)), "")


def _in_value(value: str) -> str:
    if re.fullmatch(rf"{_WHOLE_VALUE} *[,;]", value):
        return "Remove the comma or semicolon that ends the line."
    if re.fullmatch(r"\d{1,3}( \d{3})+", value):
        return "A number cannot have spaces. Write an amount as 1_550_000."
    if value.count("]") > value.count("[") or value.count("}") > value.count("{"):
        return "A bracket closes nothing. Remove it, or add the one that opens."
    if re.match(rf"{_WHOLE_VALUE},? +\w+ *=", value):
        return "Put each setting on a line of its own."
    if re.fullmatch(rf"{_WHOLE_VALUE}(, +{_WHOLE_VALUE})+", value):
        return "Put a list in square brackets: [0.5, 0.5]."
    return _slip(value) or "Something follows the value. Put text in quotation marks, or after #."


def _in_list(code: str, opened: int, at: int) -> tuple[int, str]:
    start, end = _line_round(code, at)
    heading = r"\[+[A-Za-z_][\w.]*\]+\s*$"
    if not code[at:].strip() or (
        start > opened and re.match(rf"\s*([\w.]+ *=|{heading})", code[start:end])
    ):
        return opened, "The list has no closing bracket. Add ]."
    begins = max(opened, code.rfind(",", 0, at)) + 1
    if re.search(r"\d,0\d\d$", code[opened : begins + 3]):
        return at, _COMMAS
    before, rest = code[begins:at], code[at:end]
    if rest.startswith(";"):
        return at, "Part the items of a list with commas, and not semicolons."
    if rest.startswith("}"):
        return at, "The list has no closing bracket. Add ]."
    if before.strip() and re.search(r"[\s}\]]$", before) and re.match(r"""[-\d."'{\[]""", rest):
        return at, "A comma is missing between two items of the list."
    return at, _slip(re.split(r"[,\]]", (before + rest).strip())[0])


def _in_braces(code: str, opened: int, at: int) -> str:
    end = _line_round(code, at)[1]
    if not code[at:end].strip():
        if re.match(r"[^{}]*\}", code[at:]):
            return "All of { … } must be on one line. Join the lines."
        return "The closing brace is missing. Add }."
    if re.search(r",\s*\}$", code[opened : at + 1]):
        return "Remove the comma before the }."
    if "=" not in code[opened:at]:
        return "Inside { … }, write name = value. Put a list in square brackets."
    value = code[code.rindex("=", opened, at) + 1 : end].strip()
    if re.match(rf"{_WHOLE_VALUE}(\s+|\s*;\s*)[\w.]+ *=", value):
        return "A comma is missing between two settings inside { … }."
    if re.match(rf"{_WHOLE_VALUE}, +\D", value):
        return "Inside { … }, write each part as name = value."
    return _slip(value)
