"""What the old filing's pages say, as today's release would word them."""

from reportgen.compare.comparison import Comparison
from reportgen.compare.packages.summary import printed_in
from reportgen.filing.inputs.earlier import with_headings
from reportgen.problems import InputError
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.redlining import SheetWording, WordingComposer
from reportgen.render.typesetting.chapters import compose_chapters


def only_numbers_differ(comparison: Comparison) -> bool:
    """If so the old filing need not be calculated again, which at a state's size is slow."""
    return not comparison.exhibits and not comparison.of("text", "added", "dropped")


def old_wording(comparison: Comparison, first_style: bool) -> dict[str, SheetWording] | None:
    """By each sheet's key, in the new filing's style. None if the old inputs cannot be set."""
    old, earlier = comparison.old, comparison.old.inputs.earlier
    named = with_headings(earlier, comparison.new.inputs.earlier)
    if old.built and named.keys() != earlier.keys():
        old.inputs.earlier = named
        old.release()
    try:
        filing = old.as_built()
        filing.first_style = first_style
        composer = WordingComposer(filing, FigureWriter())
        chapters = compose_chapters(composer)
        if not old.paged:
            old.printed = printed_in(chapters)
        return composer.wording
    except InputError:
        return None
