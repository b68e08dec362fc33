import pytest

from reportgen.problems import numbered, ranges, suggest, suggest_or_list


def test_neighbouring_pages_of_one_exhibit_make_a_range():
    order = ["i", "1.1", "1.2", "1.3", "2.1", "2.2", "2.3", "2.4", "2.5"]
    assert ranges(order[1:], order) == ["1.1 to 1.3", "2.1 to 2.5"]
    assert ranges(["2.5", "i", "2.1", "2.2", "2.4"], order) == ["i", "2.1", "2.2", "2.4", "2.5"]


def test_rows_are_named_in_ranges():
    assert numbered("row", [4]) == "row 4"
    assert numbered("row", [15, 14, *range(2, 10)]) == "rows 2 to 9, 14 and 15"
    assert numbered("line", [1, 3, 5, 6, 7, 9], most=2) == "lines 1, 3 and 4 more"


@pytest.mark.parametrize(
    "pair",
    [
        *("current_rate proposed_rate", "net_premium gross_premium", "serious non_serious"),
        *("indemnity_trend medical_trend", "alae ulae", "lae alae", "minimum_rate maximum_rate"),
        *("8810 8811", "9102 9102F", "9102F 9120F", "2019 2020", "12.1 1.21", "1.2 12", "jun jul"),
        *("group_a group_b", "group_ii group_iii", "major minor", "limited unlimited", "rate date"),
        *("permanent_partial permanent_total", "interstate intrastate", "insured insurer"),
        *("include exclude", "policy_year calendar_year", "claim_limit accident_limit"),
    ],
)
def test_a_word_of_another_meaning_is_never_offered(pair):
    one, other = pair.split()
    assert suggest(one, [other]) == suggest(other, [one]) == ""
    assert suggest_or_list(one, [other, "x"]) == f" It can be {other} or x."


@pytest.mark.parametrize(
    "pair",
    [
        *("benifit_change benefit_change", "los_ratio loss_ratio", "permisable permissible"),
        *("RUOND ROUND", "nonserious non_serious", "weight weights", "Manufactring Manufacturing"),
        *("comision commission", "ndemnity indemnity", "5 0005", "Loss-Ratio loss_ratio"),
    ],
)
def test_a_misspelling_is(pair):
    typed, word = pair.split()
    assert suggest(typed, ["other", word]) == f" Did you mean {word}?"
