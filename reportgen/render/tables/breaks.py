"""Where a table may break across pages."""

from collections.abc import Sequence

from reportgen.render.tables.columns import PrintedRow

# In lines of text. A table no longer than SHORT stays whole.
SHORT = 12
_FIRST, _LEAST_LAST, _MOST_LAST = 3, 3, 8


def kept_with_previous(rows: Sequence[PrintedRow], lines: Sequence[int]) -> list[bool]:
    """For each row of the body, whether it must not begin a page. `lines` gives their heights.

    A table starts and ends with several rows, and so its footnotes never stand alone.
    """
    styles = [row.style.partition(" ")[0] for row in rows]
    whole = sum(lines)
    last = min(max(whole // 4, _LEAST_LAST), _MOST_LAST)
    kept, above, together = [], 0, 0
    for at, height in enumerate(lines):
        keep = (
            above < _FIRST
            or whole - above < last
            or len(rows) - at < _LEAST_LAST
            or styles[at] in ("total", "ruled", "key")
            or "section" in styles[max(at - 2, 0) : at]
            or not {"total", "ruled", "section"}.isdisjoint(styles[at + 1 : at + 2])
        )
        # Too many rows kept together would leave a hole at the foot of the page before.
        keep = keep and at > 0 and together < SHORT and styles[at] != "section"
        kept.append(keep)
        above += height
        together = height + together * keep
    return kept
