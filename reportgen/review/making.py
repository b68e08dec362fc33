"""Makes the review page of a filing, or of a comparison."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from markupsafe import Markup

from reportgen.compare.changes.figures import matched
from reportgen.compare.comparison import Comparison
from reportgen.compare.packages.summary import filing_to_mark, printed_in, summary_of, title_of
from reportgen.compare.sides import WHAT_IF
from reportgen.filing.filing import Filing
from reportgen.render.figure_writer import FigureWriter, with_minus_sign
from reportgen.render.html.compose import Composer
from reportgen.render.tables.screen_table import STEP
from reportgen.render.typeface import EM
from reportgen.render.typesetting.chapters import Chapter, Numbering, compose_chapters
from reportgen.render.typesetting.pagination import stylesheet
from reportgen.review import cleaning, privacy
from reportgen.review.document import Review, packed
from reportgen.review.figure_data import figure_data
from reportgen.review.references import References
from reportgen.review.sheets import ShownChapter, sheets_of, show
from reportgen.review.styles import scoped

_LINK = Markup('<a href="#{}">{}</a>')
_PAD = re.compile(r'class="(pad\d+(?: tail\d+)?)')


def review_filing(
    filing: Filing,
    typeset: Numbering | None = None,
    revised: Mapping[str, str] | None = None,
) -> Review:
    """A filing's page. `typeset` has the PDF's page numbers, and `revised` its Revised dates."""
    composer = Composer(filing, FigureWriter(tagged=True, on_screen=True))
    return _review(composer, lambda chapters: chapters, {}, typeset, revised or {})


def review_comparison(comparison: Comparison) -> Review:
    """The summary, and then the new filing's pages with the old values struck out."""
    comparison = privacy.without_rows(comparison)
    filing, before = filing_to_mark(comparison), matched(comparison.old, comparison.new)
    old = {id: (record.number, record.printed) for id, record in before.items()}
    composer = Composer(filing, FigureWriter(old=old, tagged=True, on_screen=True))
    chosen, title = {*comparison.exhibits}, title_of(comparison)
    sections = {s.id for s in filing.sections if {s.id, s.exhibit.id} & chosen}

    def choose(chapters: list[Chapter]) -> list[Chapter]:
        if filing.exhibits:
            comparison.new.printed = printed_in(chapters)
        context: dict[str, Any] = {"title": title, "summary_alone": not filing.exhibits}
        context |= {"on_screen": True, **summary_of(comparison)}
        context["what_if"] = privacy.shown_sets(filing, comparison.new.what_if)
        for change in (*context["changes"]["headline"], *context["changes"]["input"]):
            if change["id"] in filing.figures:
                change["label"] = _LINK.format(quote(change["id"]), change["label"])
        summary = composer.compose("_summary", title, "comparison/summary.html", context)
        kept = [c for c in chapters if filing.exhibits and (not chosen or c.id in sections)]
        return [Chapter("_summary", title, [summary], head=title), *kept]

    numbers = {id: at for at, id in enumerate(filing.figures)}
    # By figure: its old value, which is empty if it is new; its new value; and the difference.
    moves = {
        at: [was, figure.text, ""]
        for at, (id, figure) in enumerate(filing.figures.items())
        if (was := old[id][1] if id in old else "") != figure.text
    }
    listed = [c for c in comparison.of("headline", "input", "figure", "added") if c.id in numbers]
    moves |= {numbers[c.id]: [c.old, c.new, c.change] for c in listed if c.new}
    data = {"moves": moves, "changes": list(dict.fromkeys(numbers[c.id] for c in listed))}
    review = _review(composer, choose, data, None, {})
    mark = WHAT_IF if comparison.new.what_if else review.watermark
    return replace(review, kind="comparison", watermark=mark, title=f"{review.title}: {title}")


def _review(
    composer: Composer,
    choose: Callable[[list[Chapter]], list[Chapter]],
    more_data: Mapping[str, Any],
    typeset: Numbering | None,
    revised: Mapping[str, str],
) -> Review:
    filing = composer.filing
    folder, identity = filing.inputs.folder, filing.inputs.identity
    whole = compose_chapters(composer)
    chapters = choose(whole)
    references = References(whole, list(composer.writer.targets), typeset)
    sheets = {s: at for at, s in enumerate(s for c in chapters for s in sheets_of(c))}
    data = figure_data(filing, privacy.path_shortener(folder))
    homes = map(references.home, filing.figures)
    data["homes"] = [sheets.get(home, -1) if home else -1 for home in homes]
    data["pages"] = [typeset.figures.get(id, "") for id in filing.figures] if typeset else []
    data["partial"] = not set(whole) <= set(chapters)
    packed_data = packed({**data, **more_data})
    own = bool(composer.sandbox.overridden)
    shown = show(chapters, folder, references, own, revised)
    within = (css for sheet in sheets if own for css in cleaning.styles_in(sheet.html))
    styles = [scoped(css, folder) for css in dict.fromkeys([stylesheet(folder), *within])]
    attached = (text for c in whole if c.attachment for text in c.attachment.warnings)
    return Review(
        identity.title,
        organization=identity.organization,
        foot=f"{identity.title}, effective {filing.figures['filing.effective_date'].text}",
        watermark=identity.watermark,
        warnings=privacy.shown_warnings(filing, [*filing.unfinished, *filing.warnings, *attached]),
        chapters=shown,
        css="\n".join([*styles, _paddings(shown)]),
        data=packed_data,
        headlines=[(f.id, f.label, with_minus_sign(f.text)) for f in filing.headlines],
    )


def _paddings(chapters: Sequence[ShownChapter]) -> str:
    found = {own for c in chapters for sheet in c.sheets for own in _PAD.findall(sheet.html)}
    used = sorted(set(re.findall(r"([a-z]+)(\d+)", " ".join(found))))
    return "".join(f".{name}{n}{{--{name}:{int(n) * STEP / EM:g}em}}" for name, n in used)
