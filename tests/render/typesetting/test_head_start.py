"""What is begun while sheets are still composed is what is later asked for."""

from benchmarks.statewide import make_statewide
from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer
from reportgen.render.typesetting.batch import TypesetBatch, TypesetPage
from reportgen.render.typesetting.chapters import compose_chapters
from reportgen.render.typesetting.head_start import head_start
from reportgen.render.typesetting.pagination import paginate


class Recorder:
    """Sets nothing. A sheet with a long table takes three pages, and any other one."""

    def __init__(self):
        self.started, self.asked = [], []

    def start(self, batch):
        self.started.append(batch)

    def run(self, batches, meanwhile=None):
        self.asked += batches
        return [TypesetBatch(b"", list(self.pages(batch)), []) for batch in batches]

    def pages(self, batch):
        for at, sheet in enumerate(batch.html.split("<section ")[1:]):
            yield from [TypesetPage(at, [], "", [], False)] * (3 if "data-height" in sheet else 1)


def test_no_guess_is_wasted_and_chapters_before_the_class_book_are_begun(tmp_path):
    filing = open_filing(make_statewide(tmp_path / "filing", 40, 2_000))
    composer, recorder = Composer(filing, FigureWriter()), Recorder()
    paginate(composer, compose_chapters(composer, head_start(composer, recorder)), recorder)
    assert all(batch in recorder.asked for batch in recorder.started)
    assert any("Paid Medical Development" in batch.html for batch in recorder.started)
