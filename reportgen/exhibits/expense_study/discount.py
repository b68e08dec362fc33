"""Parts IV-A and IV-B: premium by discount block, and the average discount."""

from itertools import pairwise

from reportgen.exhibits.exhibit import Exhibit
from reportgen.exhibits.expense_study.inputs import ExpenseStudy
from reportgen.figures.arithmetic import WORKING, in_full
from reportgen.figures.figure import Text
from reportgen.figures.formats import DOLLARS, WHOLE, points
from reportgen.figures.functions import round4, total


def check(exhibit: Exhibit[ExpenseStudy]) -> None:
    start, row = next(iter(exhibit.tables["size_of_risk"].rows.items()))
    if start != 0:
        exhibit.problems.error(row.place("premium_from"), "the first block must begin at 0.")


def write(exhibit: Exhibit[ExpenseStudy]) -> None:
    rows = {in_full(start): row for start, row in exhibit.tables["size_of_risk"].rows.items()}
    blocks = list(rows)
    page = exhibit.page(
        "size_of_risk", "Size of Risks", lead="Exhibit IV-A", landscape=len(blocks) > 5
    )
    starts = {b: rows[b].entry("premium_from") for b in blocks}
    start = page.line("block_start", "Start of Block", values=starts, format=DOLLARS)
    widths = {block: start[above] - start[block] for block, above in pairwise(blocks)}
    width = page.line("block_width", "Width of Block", values=widths, format=DOLLARS)
    counts = {b: rows[b].entry("risks") for b in blocks}
    risks = page.column("risks", "Number of Risks", number="1", values=counts, format=WHOLE)
    premium = page.column(
        "risk_premium",
        "Intrastate Standard Earned Premium excluding Loss and Expense Constant",
        number="2",
        values={b: rows[b].entry("premium") for b in blocks},
        format=WHOLE,
    )
    # Each risk fills the blocks below its band; what is left falls in the band's own block.
    spread = page.line("block_premium", "Premium by Size of Risk and Block", format=WHOLE)
    for at, band in enumerate(blocks):
        for block in blocks[:at]:
            page.add(spread, (band, block), risks[band] * width[block])
        page.add(spread, (band, band), premium[band] - risks[band] * start[band])
    for at, block in enumerate(blocks):
        page.add(spread, ("total", block), total(spread[band, block] for band in blocks[at:]))
    for line in (risks, premium):
        page.add(line, "total", total(line))

    sizes: dict[str, Text] = {blocks[-1]: ("Over ", start[blocks[-1]])}
    names = dict(sizes)
    for at, (block, above) in enumerate(pairwise(blocks)):
        sizes[block] = (start[block], " – ", start[above]) if at else ("Under ", start[above])
        names[block] = ("Next " if at else "First ", width[block])
    names = {block: names[block] for block in blocks}
    page.show(blocks=blocks, sizes=sizes, block_names=names)

    def check_bands() -> None:
        for band, above in zip(blocks, [*blocks[1:], None], strict=True):
            count, held = risks[band].value, premium[band].value
            too_much = (
                held > WORKING.multiply(count, start[above].value) if above else held and not count
            )
            if too_much or spread[band, band].value < 0:
                cause = f"{risks[band].text} risks of this size cannot have this premium."
                exhibit.problems.error(premium[band].source, cause)

    exhibit.checks.append(check_bands)

    page = exhibit.page("discount", "Average Company Premium Discount", lead="Exhibit IV-B")
    share = page.column(
        "block_share",
        "Premium Distribution to Discount Block",
        number="1",
        values={block: round4(spread["total", block] / premium["total"]) for block in blocks},
        format=points(2),
    )
    reduction = page.column(
        "block_discount",
        "Reduction from Manual",
        number="2",
        values={block: rows[block].entry("discount") for block in blocks},
        format=points(1).exact(),
    )
    products = {block: round4(share[block] * reduction[block]) for block in blocks}
    weighted = page.column(
        "weighted_discount", "Weighted Reduction", number="3", values=products, format=points(2)
    )
    discount = total(weighted)
    page.figure(
        "intrastate_discount", "Intrastate Premium Discount", value=discount, format=points(2)
    )
    exhibit.setting(page, "interstate_discount", "Interstate Premium Discount", format=points(2))
    page.show(blocks=blocks, block_names=names)
