"""The review page in Chromium: how soon its first page shows."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

# The later of the first paint and the moment that the first sheet was whole and could be painted.
_WATCH = """new MutationObserver((_, observer) => {
  if (!document.querySelector("article + article")) return;
  observer.disconnect();
  document.fonts.ready.then(() => requestAnimationFrame(() => setTimeout(() => {
    const [paint] = performance.getEntriesByName("first-contentful-paint");
    window.shown = Math.max(performance.now(), paint?.startTime ?? 0);
  })));
}).observe(document, { childList: true, subtree: true })"""


@contextmanager
def chromium() -> Iterator[Browser]:
    """The system's own, so that Playwright need download none."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        sys.exit("Chromium is needed. On Debian: sudo apt-get install chromium")
    with sync_playwright() as playwright:
        # Its sandbox does not start for root, as in a container.
        browser = playwright.chromium.launch(executable_path=program, args=["--no-sandbox"])
        yield browser
        browser.close()


def first_page_shown(file: Path) -> float:
    """Seconds from asking a running browser for the file."""
    with chromium() as browser:
        page = browser.new_page()
        page.add_init_script(_WATCH)
        page.goto(file.resolve().as_uri())
        while not (shown := page.evaluate("window.shown")):
            page.wait_for_timeout(50)
        return float(shown) / 1000
