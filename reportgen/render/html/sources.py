"""What a sheet says of where its figures come from: captions, references and notes."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from markupsafe import Markup

from reportgen.exhibits.page import Page
from reportgen.figures.figure import Figure, Line, parts, precedents
from reportgen.filing.filing import Filing
from reportgen.origins import Origin
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.caption_trees import (
    Letters,
    is_column_of,
    line_caption,
    merged_caption,
    typed_caption,
    typed_rules,
)
from reportgen.render.html.caption_words import caption_html
from reportgen.render.html.captions import Caption, Term, key_words, which_of_its_line
from reportgen.render.html.places import Places, joined

_MOST_NOTES = 10


def _by_source(page: Page) -> dict[Origin, list[Figure]]:
    found: dict[Origin, list[Figure]] = {}
    for figure in dict.fromkeys(f for line in page.lines for f in line if f.source and f.args):
        found.setdefault(figure.source, []).append(figure)
    return found


def _shown(figure: Figure) -> Figure:
    """A link that does not print is passed through."""
    while figure.kind == "link" and not figure.line.prints:
        figure = precedents(figure)[0]
    return figure


def _run_alongside(links: Sequence[Figure]) -> bool:
    """Whether each link takes its own column's figure from one and the same line."""
    targets = [precedents(link)[0] for link in links]
    return len({target.line for target in targets}) == 1 and all(
        len(target.key) == 1 and is_column_of(link, target.key[0])
        for link, target in zip(links, targets, strict=True)
    )


class Sources:
    """Writes captions, references and notes for the templates, and keeps what a sheet has said."""

    def __init__(self, filing: Filing, writer: FigureWriter) -> None:
        self._filing, self._writer = filing, writer
        self._by_source = cache(_by_source)
        self._captions: dict[tuple[Line | Figure, Page, bool], Caption | None] = {}
        self._page: Page | None = None
        self._places = Places(filing, writer)
        self._unrounded: list[Markup] = []
        self._said = False

    def start_sheet(self, page: Page | None) -> None:
        self._page, self._unrounded, self._said = page, [], False

    def says_unrounded(self) -> str:
        """For a template whose own words say what is used unrounded. It prints nothing."""
        self._said = True
        return ""

    def unrounded(self) -> Markup:
        """What this sheet's captions name, and use with more digits than print."""
        return joined([] if self._said else self._unrounded)

    def formula(self, thing: Line | Figure, letters: Letters | None = None) -> Markup:
        """The caption of a line or a figure. A figure's is true of all that were typed with it."""
        if self._page is None:
            return Markup()
        if caption := self._caption(thing, letters or {}):
            term, first = caption.formula, caption.figures[0]
            if term.op == "constant" and first.line.axis == "line" and first.source:
                return Markup()  # it would only repeat the value
            if isinstance(term, Term) and term.by == "value" and first.line.axis == "line":
                (source,) = set(term.figures)  # a rounded link: its value is beside it already
                if first.source and source.line.prints and not self._filing.first_style:
                    which = which_of_its_line(source)
                    place = self._places.of([source])
                    return "from " + place + (which and f", {which}") + caption.remark
            return self._html(caption)
        if isinstance(thing, Figure) and thing.source and thing.kind == "formula":
            return Markup("worked out from ") + self._operands_in_words(self._with_twins(thing))
        return Markup()

    def taken(self, figure: Figure) -> Markup:
        """The name and page of what a column only takes from another page. Empty for any other."""
        if self._page is None or self._filing.first_style:
            return Markup()
        caption = self._caption(figure, {})
        if caption is None and figure.kind == "link":
            term = Term([_shown(precedents(figure)[0])], "value")
            caption = Caption(term, [term], [figure], spelt_out=True)
        if caption and isinstance(caption.formula, Term) and caption.formula.by != "line":
            return self._html(caption)
        return Markup()

    def reference(self, thing: Line | Figure) -> Markup:
        """Where a figure, or a link's target, is worked out: page 3.2, line (10)."""
        own = list(thing) if isinstance(thing, Line) else self._with_twins(thing)
        targets = [_shown(precedents(f)[0]) if f.kind == "link" else f for f in own]
        if own[0].kind != "link":
            return self._places.of(targets[:1])
        if len({target.line for target in targets}) > 1 or not targets[0].line.prints:
            return self._places.of(targets)
        # Which of the line's figures is meant, where the link's own row or column does not say.
        shared = [
            part
            for part in parts(targets[0].cell_key)
            if all(part in target.key for target in targets)
            and not all(is_column_of(figure, part) for figure in own)
        ]
        which = key_words(shared) if len(targets[0].line.cells) > 1 else ""
        return self._places.of(targets) + (f", {which}" if which else "")

    def exceptions(
        self,
        lines: Iterable[Line],
        models: Iterable[Figure],
        columns: Iterable[Figure],
        letters: Letters,
    ) -> list[Markup]:
        """Notes on the cells that do not follow the caption of their line or column.

        `models` are the figures whose captions the lines bear; `columns`, those of the columns.
        """
        by_column = {figure for model in columns for figure in self._with_twins(model)}
        headed = {figure.cell_key for figure in by_column}
        odd: list[Figure] = []
        overruled: list[Figure] = []
        model_of = {model.line: model for model in models}
        for line in lines:
            model = model_of.get(line)
            by_line = set(self._with_twins(model)) if model and model.args else set()
            caption = self._caption(model, letters) if model and by_line else None
            for figure in (figure for figure in line if figure not in by_line):
                if figure not in by_column:
                    odd += [figure] if figure.args or by_line or figure.cell_key in headed else []
                elif by_line and not (caption and caption.gives(figure)):
                    overruled.append(figure)
        notes = list(self._notes([figure for figure in odd if figure.args], letters))
        if given := [figure for figure in odd if not figure.args]:
            notes.append(self._cells(given, letters) + ": given, and not calculated.")
        if overruled:
            names = joined(f"({letters[str(figure.cell_key)]})" for figure in overruled)
            notes.append(names + ": the column’s formula is used, and not the line’s.")
        return notes

    def _notes(self, figures: Sequence[Figure], letters: Letters) -> Iterator[Markup]:
        """One for each formula; or one for them all, if they would be many."""
        page = self._page
        assert page is not None
        by_line: dict[tuple[Line, bool], list[Figure]] = {}
        for figure in figures:
            by_line.setdefault((figure.line, figure.kind == "link"), []).append(figure)
        groups: list[list[Figure]] = []
        for (_, linked), cells in by_line.items():
            together = _run_alongside(cells) if linked else merged_caption(cells, page, letters)
            groups += [cells] if together else [[cell] for cell in cells]
        if len(groups) > _MOST_NOTES:
            verb = "taken" if all(f.kind == "link" for f in figures) else "worked out"
            words = self._operands_in_words(figures) + "."
            yield self._cells(figures, letters) + f": each is {verb} from its own part of " + words
            return
        for cells in groups:
            if cells[0].kind == "link":
                targets = [precedents(cell)[0] for cell in cells]
                one = len(cells) == 1
                words = Markup(" from ") + (
                    self.reference(cells[0]) if one else self._places.of(targets)
                )
            elif caption := merged_caption(cells, page, letters) or self._caption(
                cells[0], letters
            ):
                words = Markup(" = ") + self._html(caption)
            else:
                words = Markup(" from ") + self._operands_in_words(cells)
            yield self._cells(cells, letters) + words

    def _cells(self, figures: Sequence[Figure], letters: Letters) -> Markup:
        """Whole lines by their numbers, and single cells as (3)(B)."""
        chosen, names = set(figures), []
        for line in dict.fromkeys(figure.line for figure in figures):
            cells = [figure for figure in line if figure in chosen]
            if len(cells) == len(line.cells):
                names.append(f"({line.number})")
            else:
                names += [f"({line.number})({letters[str(cell.cell_key)]})" for cell in cells]
        return joined(map(self._writer.write, names))

    def _with_twins(self, figure: Figure) -> list[Figure]:
        """The figures of its page that one typed formula or link gave their values."""
        home = self._filing.homes.get(figure.line.page)
        return (home and self._by_source(home[1]).get(figure.source)) or [figure]

    def _caption(self, thing: Line | Figure, letters: Letters) -> Caption | None:
        page = self._page
        assert page is not None
        if (key := (thing, page, bool(letters))) not in self._captions:
            first = thing if isinstance(thing, Figure) else next(iter(thing), None)
            if first and typed_rules(first, page):
                exhibit = self._filing.exhibits[page.exhibit]
                self._captions[key] = typed_caption(self._with_twins(first), page, letters, exhibit)
            elif isinstance(thing, Line):
                self._captions[key] = line_caption(thing, page, letters)
            elif thing.kind == "formula":
                self._captions[key] = merged_caption(self._with_twins(thing), page, letters)
        return self._captions.get(key)

    def _html(self, caption: Caption) -> Markup:
        assert self._page is not None
        html, unrounded = caption_html(caption, self._writer, self._filing, self._page.key)
        self._unrounded += unrounded
        return html

    def _operands_in_words(self, figures: Sequence[Figure]) -> Markup:
        assert self._page is not None
        numbered = self._page.numbered_lines
        used = list(dict.fromkeys(other for f in figures for other in precedents(f)))
        lines = [self._writer.write(f"({numbered[f].number})") for f in used if f in numbered]
        others = [figure for figure in used if figure not in numbered]
        return joined([*lines, *([self._places.of(others)] if others else [])]) or Markup(
            "constants"
        )
