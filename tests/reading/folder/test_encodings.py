"""Windows-1252 and Mac Roman share their bytes, and only the words tell them apart."""

import pytest

from reportgen.problems import InputError
from reportgen.reading.folder.encodings import as_utf8

NAMES = [
    *("Café – Men’s Wear", "Café", "Men’s Wear", "Clerical – Office", "Clerical—Office", "Peña"),
    *("“Other” Industries", "Crème brûlée", "García", "Müller", "Façade", "§ 2607", "Tree\xa0Farm"),
    *("Employers’ Liability", "2019–2023", "Señor", "Construcción", "long–term", "etc…", "• One"),
]


@pytest.mark.parametrize(
    ("encoding", "end"), [("cp1252", "\r\n"), ("mac_roman", "\n"), ("mac_roman", "\r")]
)
def test_a_name_is_read_as_typed(encoding, end):
    texts = [f"code,name{end}0005,{name},1.5{end}" for name in NAMES]
    assert [as_utf8(text.encode(encoding), "a.csv").decode() for text in texts] == texts


@pytest.mark.parametrize("name", ["CAFÉ", "École", "½ ton", "Škoda", "5 × 3", "São Tomé", "O’Neil"])
def test_windows_text_stays_so(name):
    assert as_utf8(name.encode("cp1252"), "a.csv").decode() == name


def test_a_control_character_is_placed_by_line_where_lines_end_in_returns():
    with pytest.raises(InputError, match="line 3"):
        as_utf8(b"a\rb\r\x07\r", "a.csv")
