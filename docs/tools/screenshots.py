"""Draws the pictures of the review page, in Chromium."""

import io
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import reportgen

ROOT = Path(__file__).parent.parent.parent


def screenshots(work: Path) -> None:
    sys.path.append(str(ROOT))
    from benchmarks.browser import chromium

    file = reportgen.view(ROOT / "inputs" / "de-2024-residual-market", work, browser=False)
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1240, "height": 780})
        page.goto(f"{file.as_uri()}#indication.rate_change")
        page.wait_for_selector("html[data-ready]")
        page.evaluate("scrollBy(0, -190)")
        image = Image.open(io.BytesIO(page.screenshot()))
    image.quantize(256, Image.Quantize.FASTOCTREE).save(
        ROOT / "docs" / "pictures" / "review.png", optimize=True
    )


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        screenshots(Path(scratch))
