"""The review page in Chromium: `make test-browser`."""

import re
from math import cos, radians
from urllib.parse import quote

import pytest
from playwright.sync_api import expect
from review_pages import ODD, ODD_KEYS, hostile_filing, view, with_rows

import reportgen
from benchmarks.browser import chromium
from helpers import INDICATION, INPUTS, edit, line, set_identity, spawn

pytestmark = pytest.mark.browser
expect.set_options(timeout=15_000)

MARKED = "main [aria-current]"


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    return reportgen.view(INPUTS / INDICATION, tmp_path_factory.mktemp("page"), browser=False)


@pytest.fixture(scope="module")
def bureau(tmp_path_factory):
    return reportgen.view(INPUTS / "example-2026", tmp_path_factory.mktemp("page"), browser=False)


@pytest.fixture
def show(browser):
    """Opens a page. No script of it may fail, and it may fetch nothing but itself."""
    faults, contexts = [], []

    def open_page(file, hash="", width=1280, height=720, **options):
        address = file if isinstance(file, str) else file.as_uri()
        contexts.append(browser.new_context(viewport={"width": width, "height": height}, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("response", lambda r: r.url.startswith((address, "data:")) or faults.append(r.url))
        page.goto(address + hash)
        if options.get("java_script_enabled", True):
            page.wait_for_selector("html[data-ready]")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def cell(page, id):
    return page.locator(f'td[data-figure="{id}"]').first


def assert_at(page, id):
    expect(page.locator(".review-id")).to_have_text(id)
    expect(page.locator(MARKED)).to_have_attribute("data-figure", id)
    page.wait_for_timeout(100)  # for sheets that come into view to take their true height
    assert page.locator(MARKED).evaluate(
        """marked => {
          const box = marked.getClientRects()[0];
          return marked.contains(document.elementFromPoint(box.x + box.width / 2, box.y + 6));
        }"""
    )


def under(page, heading):
    return page.locator(f'#review-panel h3:text-is("{heading}") + *')


def test_follow_a_figure_back_to_its_file_and_return(show, published):
    page = show(published)
    cell(page, "indication.rate_change").click()
    assert_at(page, "indication.rate_change")
    expect(page.locator(".review-formula").last).to_have_text("= ROUND(0.9501 × 1.0017, 4)")
    expect(under(page, "What rests on it")).to_contain_text("−4.83%")
    page.locator(".review-formula").last.get_by_text("1.0017").click()
    assert_at(page, "indication.benefit_change")
    expect(under(page, "Source")).to_contain_text("filing.toml, indication.benefit_change")
    page.go_back()
    assert_at(page, "indication.rate_change")
    page.go_forward()
    assert_at(page, "indication.benefit_change")
    page.get_by_role("cell", name="0.3358").last.click()
    expect(page.locator("#review-value")).to_have_text("0.3358")
    page.locator("#review-query").fill("0.3358 medical 2022")
    rows = page.locator("#review-found a")
    sources = []
    for at in range(rows.count()):
        page.locator("#review-query").click()
        rows.nth(at).click()
        sources += under(page, "Source").all_inner_texts()
    assert any(re.match(r"experience.csv, row \d+, column medical_loss_ratio", s) for s in sources)


def test_back_returns_from_a_page_reference(show, published):
    page = show(published)
    link = page.locator('[id="/indication.opening"] a[data-to]').first
    link.scroll_into_view_if_needed()
    page.wait_for_timeout(100)
    top, id = link.bounding_box()["y"], link.get_attribute("data-to")
    link.click()
    assert_at(page, id)
    page.go_back()
    expect(page.locator("#review-panel")).to_be_hidden()
    assert link.bounding_box()["y"] == pytest.approx(top, abs=2)


@pytest.mark.parametrize("width", [375, 1700])
def test_an_address_opens_far_down_and_the_contents_lead_away(show, bureau, width):
    id = "class_rates.limited_losses[8815,2021,total]"
    page = show(bureau, f"#{id}", width)
    assert_at(page, id)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    if width < 1000:
        page.get_by_role("button", name="Contents").click()
    page.locator("nav").get_by_text("Actuarial Memorandum").click()
    expect(page.locator('[id="/memorandum.text"] > header')).to_be_in_viewport()
    page.go_back()
    assert_at(page, id)


def test_keyboard(show, published):
    page = show(published)
    stops = page.locator('[id="/indication.rate_level"] table').first.locator("[tabindex='0']")
    expect(stops).to_have_count(1)
    page.keyboard.press("/")
    page.keyboard.type("indication.change_before_benefits")
    page.keyboard.press("Enter")
    expect(page.locator("#review-panel")).to_be_focused()
    page.keyboard.press("Escape")
    expect(cell(page, "indication.change_before_benefits")).to_be_focused()
    for key in "ArrowDown", "ArrowDown", " ":
        page.keyboard.press(key)
    assert_at(page, "indication.rate_change")
    page.keyboard.press("Escape")
    expect(page.locator("#review-panel")).to_be_hidden()
    expect(stops).to_have_count(1)
    page.keyboard.press("Enter")
    assert_at(page, "indication.rate_change")


def test_tab_keeps_the_place_and_stops_once_in_a_row_of_an_index(show, bureau):
    page = show(bureau, "#indication.benefit_change")
    page.locator("#review-panel a").last.focus()
    page.keyboard.press("Tab")
    expect(page.locator(MARKED)).to_be_focused()
    page.locator("tr a", has_text="0005").focus()
    page.keyboard.press("Tab")
    expect(page.locator(":focus")).to_have_text("0034")


def test_a_loose_id_a_long_formula_and_a_percentage_without_its_sign(show, bureau):
    page = show(bureau, "#Class_Rates.adjusted_losses[5, medical_only]")
    assert_at(page, "class_rates.adjusted_losses[0005,medical_only]")
    by_name, by_value = page.locator(".review-formula").all()
    expect(by_name).to_be_hidden()
    expect(by_value).to_be_in_viewport(ratio=1)
    page.get_by_text("By name").click()
    expect(by_name).to_contain_text("[Limited Losses, 0005, 2019, medical only]")
    page.evaluate("location.hash = 'class_rates.total_rate_change_percent[Contracting]'")
    expect(page.locator("#review-value + p")).to_have_text("In percent.")


def test_a_long_table_keeps_its_head_in_view(show, tmp_path):
    file = view(with_rows(tmp_path / "long", {f"R{n}": n + 1 for n in range(200)}))
    page = show(file, "#rows.amount[R150]")
    expect(page.get_by_role("columnheader", name="Amount")).to_be_in_viewport(ratio=1)
    page.keyboard.press("Escape")
    for _ in range(25):
        page.keyboard.press("ArrowUp")
    head = page.locator("thead").last.bounding_box()
    assert 48 < head["y"] + head["height"] <= cell(page, "rows.amount[R125]").bounding_box()["y"]


def test_a_narrow_screen_shows_a_line_with_its_value(show, small):
    page = show(view(small), "#/loading.worksheet", width=375)
    expect(cell(page, "loading.expenses")).to_be_in_viewport(ratio=0.99)
    expect(page.get_by_role("rowheader", name="Expenses")).to_be_in_viewport(ratio=0.99)


def test_search_takes_what_a_keyboard_gives(show, tmp_path):
    page = show(view(with_rows(tmp_path / "keys", {"Z": 500, "Café’s": 5, "Y": 495})))
    for words, id in [
        ("cafe's", "rows.amount[Café’s]"),
        (".5", "rows.share[Z]"),
        ("5.00", "rows.amount[Café’s]"),
    ]:
        page.locator("#review-query").fill(words)
        expect(page.locator("#review-found small").first).to_have_text(id)


def test_search(show, published, bureau):
    def found(page, words):
        page.locator("#review-query").fill(words)
        return "\n".join(page.locator("#review-found a").all_inner_texts()[:5])

    page = show(published)
    for words in "-4.83%", "−4.83", "4.83", "RATE_CHANGE_PERCENT", "residual level percentage":
        assert "indication.rate_change_percent" in found(page, words), words
    for words in "1885210", "$1,885,210":
        assert "$1,885,210" in found(page, words)
    assert found(page, "no such thing") == ""
    page = show(bureau)
    name = re.search(r"^5010,([^,]+)", (INPUTS / "example-2026/classes.csv").read_text(), re.M)[1]
    assert "Class 5010" in found(page, "5010") and "Class 5010" in found(page, name)
    assert "class_rates.manual_rate[5010]" in found(page, f"{name} manual_rate")


def test_long_lists_negative_operands_and_copying(show, tmp_path):
    more = line("fall", "value = -0.5") + line("net", 'formula = "expenses - fall"')
    folder = with_rows(tmp_path / "long", {f"R{n}": n * 1000 - 1000 for n in range(40)}, more)
    page = show(view(folder), "#loading.net")
    expect(page.locator(".review-formula")).to_have_text(
        ["= [Expenses] − [Fall]", "= 0.2500 − (−0.5000)"]
    )
    cell(page, "rows.amount[R20]").click()
    later = under(page, "What rests on it")
    expect(later.locator("a")).to_have_count(8)
    later.get_by_role("button", name="Show all 40").click()
    later.locator("a").last.click()
    assert_at(page, "rows.share[R39]")
    copied = page.locator("tbody").last.evaluate(
        "body => (getSelection().selectAllChildren(body), getSelection().toString())"
    )
    # The amounts add to 740,000.
    assert copied.strip().split("\n")[:4:3] == ["R0\t-$1,000\t-0.0014", "R3\t$2,000\t0.0027"]


def test_a_figure_that_prints_nowhere_and_an_unknown_id(show, small):
    own = small / "templates" / "worksheet"
    own.mkdir(parents=True)
    (own / "worksheet.html").write_text("<p>{{ x.permissible[()] }}</p>")
    page = show(view(small), "#loading.expenses")
    expect(under(page, "Where it prints")).to_have_text("On no page.")
    page.evaluate("location.hash = 'loading.nothing'")
    expect(page.locator("#review-label")).to_have_text("No such figure")


def test_a_filing_cannot_run_script_or_reach_the_frame(show, tmp_path):
    file = view(hostile_filing(tmp_path / "hostile"))
    page = show(file)
    expect(page.get_by_text("Own Cover")).to_have_css("color", "rgb(90, 31, 31)")
    page.locator("#review-query").click()  # nothing hides it, or lies over it
    page.keyboard.type("loading.odd\n")
    expect(page.locator("#review-label")).to_have_text(ODD)
    expect(under(page, "Reason")).to_have_text(ODD)
    for key in ODD_KEYS:
        for spelling in f"rows.amount[{key}]", quote(f"rows.amount[{key}]"):
            page.goto(f"{file.as_uri()}#/cover")
            page.goto(f"{file.as_uri()}#{spelling}")
            assert_at(page, f"rows.amount[{key}]")
    assert page.evaluate("window.ran") is None
    # Were one to get past the cleaning, the policy would stop it.
    edit(file, "<main ", "<script>window.ran = 1</script><main ")
    assert show(file).evaluate("window.ran") is None


def test_the_pages_read_without_script(show, published):
    page = show(published, java_script_enabled=False)
    page.locator('[id="/contents"]').get_by_text("Indicated Change in Rate Level").click()
    expect(cell(page, "indication.rate_change")).to_have_text("0.9517")
    expect(page.locator('[id="/indication.rate_level"] h1')).to_be_in_viewport()


@pytest.mark.parametrize("width", [375, 1280])
def test_a_long_watermark_stays_on_its_sheet(show, small, width):
    set_identity(small, 'watermark = "Draft for the committee, not to be filed"')
    sheet = show(view(small), width=width).locator("article").first
    length = sheet.evaluate("sheet => parseFloat(getComputedStyle(sheet, '::after').width)")
    assert 0.5 < length * cos(radians(30)) / sheet.bounding_box()["width"] < 1


def test_step_through_a_comparison(show, small, tmp_path):
    new = with_rows(tmp_path / "new", {"A": 1})
    edit(new / "filing.toml", "0.25", "0.30")
    reportgen.diff(small, new).to_html(tmp_path / "diff.html")
    page = show(tmp_path / "diff.html")
    step = page.locator("#review-step")
    expect(step).to_have_text("4 changed figures")
    page.get_by_role("button", name="Next change").click()
    assert_at(page, "loading.expenses")
    page.keyboard.press("n")
    expect(step).to_have_text("2 of 4")
    expect(page.locator("#review-value")).to_have_text("0.7500 → 0.7000")
    page.keyboard.type("ppp")
    expect(step).to_have_text("3 of 4")
    assert_at(page, "rows.amount[A]")
    expect(page.locator("#review-panel")).to_contain_text("New in this filing.")


def test_watch_follows_saves_keeps_its_place_and_shows_errors(show, tmp_path):
    folder = with_rows(tmp_path / "long", {f"R{n}": n + 1 for n in range(99)} | {"Z": "1O"})
    with spawn("view", folder, "--watch", "--no-open", "-o", tmp_path) as process:
        try:
            page = show(next(said for said in process.stdout if "http" in said).split()[-1])
            errors = page.locator("#review-errors")
            expect(errors).to_contain_text("rows.csv, row 101")
            edit(folder / "rows.csv", "1O", "10")
            expect(page.locator("html[data-ready][data-version='1']")).to_be_visible()
            expect(errors).to_be_hidden()
            cell(page, "rows.amount[R60]").click()
            page.evaluate("scrollBy(0, 50)")
            top = cell(page, "rows.amount[R60]").bounding_box()["y"]

            edit(folder / "rows.csv", '"R60",61', '"R60",<b>')
            expect(errors).to_contain_text('"<b>" is not a number')
            expect(cell(page, "rows.amount[R60]")).to_have_text("$61")
            edit(folder / "rows.csv", "<b>", "77")
            expect(page.locator("#review-value")).to_have_text("$77")
            expect(errors).to_be_hidden()
            assert cell(page, "rows.amount[R60]").bounding_box()["y"] == pytest.approx(top, abs=2)
            assert "</span>77<" in (tmp_path / "long.html").read_text("utf-8")
        finally:
            process.terminate()
    expect(errors).to_contain_text("has stopped")
