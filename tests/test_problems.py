from reportgen.problems import ranges


def test_neighbouring_pages_of_one_exhibit_make_a_range():
    order = ["i", "1.1", "1.2", "1.3", "2.1", "2.2", "2.3", "2.4", "2.5"]
    assert ranges(order[1:], order) == ["1.1 to 1.3", "2.1 to 2.5"]
    assert ranges(["2.5", "i", "2.1", "2.2", "2.4"], order) == ["i", "2.1", "2.2", "2.4", "2.5"]
