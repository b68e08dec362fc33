"""What each link will lead to once the filing has been rolled."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal

from reportgen.exhibits.formulas.rule import names_in
from reportgen.figures.figure import Figure, precedents
from reportgen.filing.filing import Filing
from reportgen.keys import FigureId
from reportgen.origins import Origin
from reportgen.reading.settings.sections import Settings, entries_in
from reportgen.reading.tables.table import Table
from reportgen.reading.triangles.columns import is_triangle
from reportgen.reading.values.cells import Link

YEAR = re.compile(r"(?<!\w)(19|20)\d\d(?!\w)")


class Links:
    """Says what a link will give next year. Its place tells what a * in it stands for."""

    def __init__(self, filing: Filing) -> None:
        self._filing, self.place = filing, filing.inputs.folder.place
        self._register = next(iter(filing.exhibits.values())).register
        # The places of inputs, by what becomes of them.
        self._renewed: set[Origin] = set()
        self._replaced: set[Origin] = set()
        self._by_year: set[Origin] = set()
        self._classes: set[str] = set()
        self._sort_settings(filing.inputs.identity, "filing")
        for id, exhibit in filing.exhibits.items():
            self._sort_settings(exhibit.settings, id)
            self._replaced |= {exhibit.place(*path) for path in exhibit.carried_settings}
            for table in exhibit.tables.values():
                if not table.spec.bulk:
                    self._sort_cells(table)
            changed = (*exhibit.carried_columns.items(), *exhibit.lapsing.items())
            for (name, column), keys in changed:
                rows = exhibit.tables[name].rows
                self._replaced |= {rows[key].place(column) for key in keys if key in rows}
        self._linked: dict[Origin, list[Figure]] = {}
        for figure in filing.figures.values():
            if figure.kind == "link":
                self._linked.setdefault(figure.source, []).extend(precedents(figure))

    def _sort_settings(self, settings: Settings, section: str) -> None:
        for name, value in settings:
            places = {self.place(section, name), *(e.place for _, e, _ in entries_in(value))}
            rule = settings.declared(name)["roll"]
            if rule in ("blank", "advance"):
                self._renewed |= places
            elif rule == "drop":
                self._replaced |= places

    def _sort_cells(self, table: Table) -> None:
        spec = table.spec
        for name in table.columns_of("class"):
            self._classes.update(table.distinct(name))
        leaving = table.distinct(spec.window)[0] if spec.window and not spec.keeps_history else 0
        for row in table.rows.values():
            self._renewed |= {row.place(column.name) for column in spec.columns if column.renewed}
            if spec.window or is_triangle(spec):
                places = self._replaced if row[spec.window] == leaving else self._by_year
                places.update(map(row.place, row.cells))

    def renews(self, link: Link, place: Origin) -> bool:
        """Whether it will give the new year's own value, as it rests on inputs given anew."""
        targets = self._targets(link, place)
        return bool(targets) and not self.is_dated(link, place) and all(map(self._is_new, targets))

    def is_dated(self, link: Link, place: Origin) -> bool:
        """Whether it leads to one year's figure or an earlier filing's, even by other links."""
        targets = self._targets(link, place)
        moving = set(targets) if link.target.ends else set()
        return any(
            figure.figure_id.filing
            or (self._names_a_year(figure) and figure not in moving)
            or any(id.filing or any(map(YEAR.search, id.key)) for id in self._moving_names(figure))
            for figure in _reached(
                targets, lambda f: self._stays_as_typed(f) and not self._moving_names(f)
            )
        )

    def _moving_names(self, figure: Figure) -> list[FigureId]:
        """The names in its formula or link, if that follows the rows as years are added."""
        rules = self._register.rules.get(figure.source, [])
        entry = self._register.entries.get(figure)
        ids = [name.id for rule in rules for name in names_in(rule.formula)]
        ids += [entry.value.target] if entry and isinstance(entry.value, Link) else []
        moves = any(rule.as_typed for rule in rules) or any(id.ends for id in ids)
        return ids if moves else []

    def value_to_keep(self, link: Link, place: Origin) -> Decimal | None:
        """Its value, if next year it would give another or none. A past year must keep its own."""
        targets = self._targets(link, place)
        if all(
            self._stays_as_typed(figure) and not figure.figure_id.filing
            for figure in _reached(targets, self._stays_as_typed)
        ):
            return None
        return targets[0].value

    def _targets(self, link: Link, place: Origin) -> list[Figure]:
        if place in self._linked:
            return self._linked[place]
        figure = self._filing.lookup.find(link.target)  # in a cell that no page uses
        return [figure] if figure else []

    def _stays_as_typed(self, figure: Figure) -> bool:
        """A value, link or formula that the user typed, and that `roll` leaves alone."""
        place = figure.source
        return bool(place) and place not in self._renewed and place not in self._replaced

    def _names_a_year(self, figure: Figure) -> bool:
        return any(YEAR.search(str(part)) for part in figure.key if part not in self._classes)

    def _is_new(self, target: Figure) -> bool:
        return any(
            f.source in self._renewed or f.source in self._by_year or f.kind == "sum of rows"
            for f in _reached([target], lambda figure: figure.source not in self._replaced)
        )


def _reached(start: list[Figure], through: Callable[[Figure], bool]) -> Iterator[Figure]:
    """These figures and what they rest on, going no further than one that fails `through`."""
    queue, seen = list(start), set(start)
    for figure in queue:
        yield figure
        further = [f for f in precedents(figure) if f not in seen] if through(figure) else []
        seen.update(further)
        queue += further
