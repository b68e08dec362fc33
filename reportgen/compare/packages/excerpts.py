"""Two long texts cut down to the places where they differ."""

import re
from difflib import SequenceMatcher

from reportgen.problems import counted

# A formula may have no spaces.
_WORD = re.compile(r"\S{1,30}\s*")
_MOST_PLACES = 5


def excerpts(old: str, new: str, width: int) -> tuple[str, str]:
    """Both whole if they fit `width`, or else that much of each place, with words around it."""
    if max(len(old), len(new)) <= width:
        return old, new
    before, after = _WORD.findall(old), _WORD.findall(new)
    matcher = SequenceMatcher(None, [w.strip() for w in before], [w.strip() for w in after])
    # With the fewest words before a change, which must not be cut off.
    places = list(matcher.get_grouped_opcodes(max(width // 50, 2)))
    shown, rest = places[:_MOST_PLACES], len(places[_MOST_PLACES:])
    was = _joined(before, [(place[0][1], place[-1][2]) for place in shown], width)
    now = _joined(after, [(place[0][3], place[-1][4]) for place in shown], width)
    return was, now + f" (and {counted(rest, 'more change')})" * bool(rest)


def _joined(words: list[str], spans: list[tuple[int, int]], width: int) -> str:
    """A span that is too long loses its middle."""
    kept = set[int]()
    for start, end in spans:
        for run in (range(start, end), range(end - 1, start - 1, -1)):
            room = width if run.step > 0 else width // 2
            for at in run:
                if room > 0:
                    kept.add(at)
                room -= len(words[at])
    parts = (
        word if at in kept else "… " * (not at or at - 1 in kept) for at, word in enumerate(words)
    )
    return " ".join("".join(parts).split())
