"""A linked value prints and is checked exactly as a typed one."""

import pytest

import reportgen
from helpers import INDICATION, edit, line, write

WORKSHEET = '\n[[exhibits]]\nid = "w"\ntype = "worksheet"\nnumber = "30"\ntitle = "Added"\n'


def typed_and_linked(example, name, file, old, new, value):
    """What each prints, and what each is warned of or refused for."""
    for way, written in (("typed", value), ("linked", "w.value")):
        folder = example(name, way)
        quoted = f'"{written}"' if file == "filing.toml" else written
        edit(folder / file, old, new.format(quoted))
        with (folder / "filing.toml").open("a", encoding="utf-8") as settings:
            settings.write(WORKSHEET + line("value", f"value = {value}", "w"))
        try:
            said = reportgen.check(folder).warnings
            printed = reportgen.read_figures(folder)["printed"].to_dict()
        except reportgen.InputError as error:
            said, printed = error.problems, {}
        yield printed, [message.replace("the link's value of ", "") for message in said]


@pytest.mark.parametrize(
    ("name", "file", "old", "new", "value", "shown"),
    [
        ("de-2022-f-class", "filing.toml", "swing = 0.25", "swing = {}", "0.125", "12.5%"),
        (INDICATION, "filing.toml", "= 0.7489", "= {}", "0.74895", "0.74895"),
        (INDICATION, "experience.csv", "0.3358", "{}", "0.33584", "prints as 0.3358"),
        (INDICATION, "experience.csv", "0.3358", "{}", "0.0211", "stands among values near"),
        (INDICATION, "filing.toml", "= 0.7489", "= {}", "7.489", "is unusual"),
        (INDICATION, "filing.toml", "= 0.7489", "= {}", "-1", "must be more than 0"),
    ],
)
def test_a_link_is_as_good_as_the_value(example, name, file, old, new, value, shown):
    typed, linked = typed_and_linked(example, name, file, old, new, value)
    assert linked == typed
    assert shown in str(linked)


def test_a_total_row_is_checked_over_links_too(example):
    rows = "industry_group,current_collectible_premium_ratio,proposed_collectible_premium_ratio"
    table = f"{rows},premium_weight\nA,1,1,{{}}\nB,1,1,30\nTotal,,,100\n"

    def with_table(name, way):
        return write(example(name, way), {"industry_groups.csv": table})

    typed, linked = typed_and_linked(with_table, INDICATION, "industry_groups.csv", "{}", "{}", 60)
    assert linked == typed
    assert "the total is 100, but the rows add to 90" in linked[1][0]
