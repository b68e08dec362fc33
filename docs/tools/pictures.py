"""Draws docs/pictures/ from real builds of the examples."""

import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import pypdfium2
from PIL import Image, ImageOps
from screenshots import screenshots

import reportgen

ROOT = Path(__file__).parent.parent.parent
GAP = 16


def picture(name: str, *pages: tuple[Path, str], inches: float = 11) -> None:
    """The top of pages side by side, each given as a file and a page label."""
    images = []
    for file, label in pages:
        pdf = pypdfium2.PdfDocument(file)
        at = next(at for at in range(len(pdf)) if pdf.get_page_label(at) == label)
        foot = max(0, pdf[at].get_height() - 72 * inches)
        drawn = pdf[at].render(scale=1.5, crop=(0, foot, 0, 0)).to_pil()
        images.append(ImageOps.expand(drawn, 1, "#999"))
    size = sum(i.width + GAP for i in images) - GAP, max(i.height for i in images)
    sheet, left = Image.new("RGB", size, "white"), 0
    for image in images:
        sheet.paste(image, (left, 0))
        left += image.width + GAP
    sheet.quantize(256, Image.Quantize.FASTOCTREE).save(
        ROOT / "docs" / "pictures" / f"{name}.png", optimize=True
    )


def from_the_examples(work: Path) -> None:
    bureau, insurer = (
        reportgen.build(ROOT / "inputs" / name, work).folder / "filing.pdf"
        for name in ("example-2026", "example-carrier")
    )
    picture("triangles", *((bureau, page) for page in ("15.1", "20.1", "1.1")))
    picture("on-level", (bureau, "20.2"), (bureau, "23.1"), inches=4.9)
    picture("insurer", *((insurer, page) for page in ("S1.1", "17.1", "M1.1")), inches=8)
    picture("development", (insurer, "7.1"), (insurer, "7.2"), inches=7.6)
    picture("rate-impact", (insurer, "17.1"), (insurer, "17.2"), inches=8)


def from_the_guides(work: Path) -> None:
    """What a reader gets by following a page."""
    from following import follow

    for page, folder, name, labels, inches in (
        ("first-filing", "my-state", "first-filing", ("12.1", "12.2", "12.4"), 11),
        ("schedules", "own", "schedule", ("1.1",), 6.4),
        ("linking", "linked", "worksheet", ("13.1",), 2.8),
        ("what-if", "trial", "alternatives", ("13.1",), 11),
        ("templates", "styled", "styled", ("12.1",), 3),
    ):
        (here := work / page).mkdir()
        with chdir(here):
            follow(ROOT / "docs" / f"{page}.md")
            built = reportgen.build(folder).folder / "filing.pdf"
            picture(name, *((built, label) for label in labels), inches=inches)
    (here := work / "after-filing").mkdir()
    with chdir(here):
        follow(ROOT / "docs" / "after-filing.md")
        (approved,) = Path("output").glob("*-approved-*/filing.pdf")
        picture("approved", (approved, "Approval-1"), (approved, "M1.1"), inches=5.5)


def main(work: Path) -> None:
    sys.path.append(str(ROOT / "tests"))
    from filling import fill_in

    from_the_examples(work / "examples")
    from_the_guides(work)

    inputs = ROOT / "inputs"
    filed = reportgen.build(inputs / "de-2024-residual-market", work).folder
    rates = reportgen.build(inputs / "example-f-class", work).folder / "filing.pdf"
    picture("pages", *((filed / "filing.pdf", n) for n in ("12.1", "12.3")), (rates, "11.4"))

    corrected = shutil.copytree(inputs / "de-2024-residual-market", work / "corrected")
    table = corrected / "experience.csv"
    table.write_text(table.read_text("utf-8").replace("0.3358", "0.3458"), "utf-8")
    reason = "A carrier restated its 2022 medical losses."
    package = reportgen.amend(filed, corrected, work, reason=reason, date="2024-09-16").folder
    shown = {"cover-note": "i", "redline": "12.1", "superseded-pages": "12.1"}
    picture("amendment", *((package / f"{name}.pdf", page) for name, page in shown.items()))

    reportgen.diff(inputs / "example-2025", inputs / "example-2026").to_pdf(work / "years.pdf")
    picture("comparison", *((work / "years.pdf", page) for page in ("i", "Letter-1", "8.7")))

    rolled = reportgen.roll(inputs / "example-2026", work / "inputs" / "example-2027")
    fill_in(inputs / "example-2026", rolled)
    built = reportgen.build(rolled, work).folder / "filing.pdf"
    picture("rolled", *((built, page) for page in ("Letter-1", "1.1", "1.2")))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
        screenshots(Path(scratch))
