import pytest

from helpers import build, document, edit, problems, small_filing, words

pytestmark = pytest.mark.usefixtures("typeset_once")


def with_letter(tmp_path, text):
    return small_filing(tmp_path / "f", document("letter", "prose", "l.md"), {"l.md": text})


def test_prose_has_live_figures_and_page_numbers(tmp_path):
    text = "We keep {{ loading.permissible }}: {{ exhibit: loading }}, page "
    text += (
        "{{ page: loading.permissible }}, line {{ line: loading.permissible }}.\n\n{{ selections }}"
    )
    folder = with_letter(tmp_path, text)
    edit(folder / "filing.toml", "value = 0.25", 'value = 0.3\nreason = "As last year."')
    edit(folder / "filing.toml", 'number = "1"', 'number = "7"')
    letter = words(build(folder).folder / "exhibits" / "letter.pdf")
    assert "We keep 0.7000: Exhibit 7, page 7.1, line (2)." in letter
    assert "Expenses 0.3000 7.1 As last year." in letter


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n{{ loading.permisible }}", "l.md, line 2: there is no figure loading.permisible. Did"),
        ("{{ 7 * 7 }}", "there is no figure 7 * 7"),
        ("{{ loading.expenses", "{{ is not closed"),
        ("{{ change: loading.expenses }}", "not a percentage change"),
    ],
)
def test_wrong_placeholders(tmp_path, text, message):
    assert message in problems(with_letter(tmp_path, text))


def test_a_filing_replaces_a_paragraph(example):
    folder = example("de-2022-residual-market")
    pdf = build(folder).folder / "filing.pdf"
    assert "Page 20.3 gives the manual loss ratio, 0.6089. The bureau’s page" in words(pdf, "20")
    edit(folder / "filing.toml", "rating.parameters", "rating.parameter")
    assert "Did you mean experience_rating.parameters?" in problems(folder)
