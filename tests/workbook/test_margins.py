"""Whatever a filing is called, its tabs keep their headers and footers."""

import html
import io
import re
import zipfile

import pytest

from reportgen.workbook.margins import set_header_and_footer
from reportgen.workbook.saving import new_workbook


def margins(text):
    with new_workbook(out := io.BytesIO()) as book:
        set_header_and_footer(book.add_worksheet(), text, text, text, text)
    sheet = zipfile.ZipFile(out).read("xl/worksheets/sheet1.xml").decode()
    return [html.unescape(found) for found in re.findall("<odd(?:Head|Foot)er>(.*?)<", sheet)]


@pytest.mark.parametrize("text", ["P&G", "&[Picture]", "R&D &&G &", "&12 &L"])
def test_an_ampersand_is_text(text):
    doubled = text.replace("&", "&&")
    assert margins(text) == [f"&L{doubled}&C{doubled}&R{doubled}", f"&L{doubled}&R&A"]


@pytest.mark.parametrize("text", ["&" * 300, "a" + "&" * 300, "\U0001d400" * 300])
def test_long_text_is_cut_between_characters(text):
    header, footer = margins(text)
    assert [code for code in re.findall("&(.)", header + footer) if code != "&"] == list("LCRLRA")
    assert header.endswith("…")
    assert max(len(margin.encode("utf-16-le")) for margin in (header, footer)) <= 2 * 255
