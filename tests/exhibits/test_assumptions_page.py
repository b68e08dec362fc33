"""A list of values of several kinds lines up, each with its reason beside it."""

import pdfplumber
import pytest
from schedules import exhibit, filing

from helpers import build

GIVEN = """name,value,reason
trend,2.5%,Wages have grown so.
tail,1.1125,
limit,"$1,500,000",As last year.
start,7/1/2027,By the statute.
claims,7000,
"""


@pytest.mark.usefixtures("typeset_once")
def test_values_end_flush_and_reasons_stand_on_their_lines(tmp_path):
    folder = filing(tmp_path / "f", exhibit("given", 'table = "given"', "worksheet"), given=GIVEN)
    with pdfplumber.open(build(folder).folder / "filing.pdf") as pdf:
        found = pdf.pages[-1].extract_words()
    words = {word["text"]: word for word in found}
    ends = [words[v]["x1"] for v in ("2.5%", "1.1125", "$1,500,000", "7/1/2027", "7,000")]
    assert max(ends) - min(ends) < 0.3
    for value, reason in (("2.5%", "Wages"), ("$1,500,000", "As"), ("7/1/2027", "By")):
        assert words[reason]["top"] == pytest.approx(words[value]["top"], abs=0.5)
    assert [word["text"] for word in found].count("Wages") == 1
