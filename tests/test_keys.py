import pytest

from reportgen.keys import FigureId, Key, read_stored


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("0005", 5),
        ("Jan 1, 2024", "1/1/2024"),
        ("000", "0"),
        (" Non-Serious ", "non_serious"),
        ("Other  Industries", "other - industries"),
        ("−5%", "-5%"),
    ],
)
def test_spellings_of_one_key(one, other):
    assert Key(one) == Key(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("A", "A-"),
        ("A-", "A+"),
        ("-5%", "5%"),
        ("-5 to -1", "-5 to 1"),
        ("A- x", "A x"),
        ("0.5", ".5"),
        ("0A", "A"),
        ("01a", "1a"),
    ],
)
def test_keys_that_differ(one, other):
    assert Key(one) != Key(other)


def test_an_id_is_written_as_it_was_parsed():
    id = FigureId.parse("prior:paid.amount[2021,Tier 1.5]")
    assert id == FigureId("paid", "amount", ("2021", "Tier 1.5"), "prior")
    assert str(id) == "prior:paid.amount[2021,Tier 1.5]"
    assert id.matched == FigureId.parse(" Prior:PAID.amount[2021, tier_1.5]").matched
    assert (str(id.line), str(FigureId.parse("premium"))) == ("prior:paid.amount", "premium")


@pytest.mark.parametrize(
    "key", [("1", "120"), ("1,120",), ("a, b", "c"), ("a", "b, c_d"), ("a,", "b"), ("",), ()]
)
def test_a_stored_id_is_parted_as_it_was_written(key):
    id = FigureId("paid", "amount", key)
    label = ", ".join(["Paid, to 1,120", *key]).replace("_", " ")
    assert read_stored(str(id), label) == (id, "Paid, to 1,120")
