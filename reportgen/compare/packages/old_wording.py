"""What the old filing's pages say, as today's release would word them."""

from reportgen.compare.comparison import Comparison
from reportgen.compare.packages.summary import printed_in
from reportgen.filing.inputs.earlier import is_heading
from reportgen.problems import InputError
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.redlining import SheetWording, WordingComposer
from reportgen.render.typesetting.chapters import compose_chapters


def only_numbers_differ(comparison: Comparison) -> bool:
    """If so the old filing need not be calculated again, which at a state's size is slow."""
    return not comparison.exhibits and not comparison.of("text", "added", "dropped")


def old_wording(comparison: Comparison) -> dict[str, SheetWording] | None:
    """By each sheet's key. None if today's release cannot set the old filing's inputs."""
    old, earlier = comparison.old, comparison.old.inputs.earlier
    # Releases up to 1.1.0 kept an earlier filing's figures without its name.
    sources = {record.source for record in earlier.values()}
    today = comparison.new.inputs.earlier.values()
    names = {r.id: r for r in today if is_heading(r) and r.source in sources}
    if old.built and names.keys() - earlier.keys():
        old.inputs.earlier = {**names, **earlier}
        old.release()
    try:
        composer = WordingComposer(old.as_built(), FigureWriter())
        chapters = compose_chapters(composer)
        if not old.paged:
            old.printed = printed_in(chapters)
        return composer.wording
    except InputError:
        return None
