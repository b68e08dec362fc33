"""The note in which a page says which file and rows its table is from."""

from reportgen.problems import counted, listing
from reportgen.reading.sources.where import in_words
from reportgen.reading.tables.table import Table
from reportgen.reading.values.units import Unit


def source_note(table: Table) -> str:
    """A table's source in words. It numbers no row, so it stands when other rows come or go."""
    given = table.source.settings
    conditions = conditions_of(table)
    rows = f", the rows in which {listing(conditions, most=40)}" if conditions else ""
    sentences = [f"{table.origin}{rows}."]
    numbers = [c for c in table.spec.columns if isinstance(c.holds, Unit)]
    named = [
        f"{column.name.replace('_', ' ')} is {table.head(column.name)}"
        for column in numbers
        if column.name in given.columns and column.name not in table.spec.key
    ]
    if named:
        text = listing(named, most=40)
        sentences.append(f"{text[0].upper()}{text[1:]}.")
    if any(factor != 1 for factor in table.scales.values()):
        sentences.append(f"The file’s amounts of money are multiplied by {given.scale:,f}.")
    if table.added:
        keys = [table.head(name) for name in table.spec.key if table.has(name)]
        sentences.append(f"Rows with the same {listing(keys)} are added.")
    return " ".join(sentences)


def conditions_of(table: Table) -> list[str]:
    """Each part of its source's `where`, in words that give no claim's or policy's id."""
    given = table.source.settings
    return [
        f"{head} is {_ids(condition) if given.holds_ids(head) else in_words(condition)}"
        for head, condition in given.where.items()
    ]


def _ids(condition: object) -> str:
    if isinstance(condition, list) and condition[1:]:
        return f"one of {counted(len(condition), 'id')}"
    return "a chosen id" if isinstance(condition, list) else "in a chosen range"
