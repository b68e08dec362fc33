"""What is said of other states' dates."""

from helpers import read_rows, warnings, write_rows


def about_states(folder):
    return [text for text in warnings(folder).splitlines() if text.startswith("state_rates")]


def test_old_dates_draw_one_line_and_late_dates_another(example):
    folder = example("example-f-class")
    rows = read_rows(folder / "state_rates.csv")
    for row in rows:
        row["effective_date"] = "2011-01-01"
    rows[1]["effective_date"] = "2041-01-01"
    write_rows(folder / "state_rates.csv", rows)
    old, late = about_states(folder)
    assert "State A (2011-01-01) and State C (2011-01-01)" in old
    assert "row 3" in late
    assert "State B (2041-01-01) are dated long after" in late


def test_the_date_of_a_state_with_no_rate_draws_no_warning(example):
    folder = example("example-f-class")
    rows = read_rows(folder / "state_rates.csv")
    rows[0] = dict.fromkeys(rows[0], "") | {"state": "State A", "effective_date": "2011-01-01"}
    write_rows(folder / "state_rates.csv", rows)
    assert about_states(folder) == []
