"""Both claims, held to veraPDF. It is slow to start, so it is given every file at once."""

import json
import os
import shutil
import subprocess

import pikepdf
import pytest

import reportgen
from helpers import INDICATION, build, copy_example, document, edit, pages, set_identity
from tagged import claims, structure, tagged_filing

pytestmark = pytest.mark.verapdf

PROFILES = {"pdfaid": "PDF/A-2b", "pdfuaid": "PDF/UA-1"}


def make_files(root):
    """Every kind of PDF that a command makes, under `root`/output."""
    output = root / "output"
    folder = tagged_filing(root / "small")
    filed = build(folder).folder
    reportgen.approve(filed, output, date="2026-11-02", jobs=1)
    edit(folder / "filing.toml", "value = 0.25", "value = 0.3")
    edit(folder / "filing.toml", 'watermark = "Draft"', "")
    reportgen.amend(filed, folder, output, reason="A slip.", date="2026-11-03", jobs=1)

    plain = tagged_filing(root / "plain", files={"l.md": "A letter."}, tagged=False)
    filed = build(plain).folder
    attached = {"a.pdf": (filed / "exhibits" / "loading.pdf").read_bytes()}
    build(tagged_filing(root / "attached", document("study", "attachment", "a.pdf"), attached))
    edit(plain / "filing.toml", "tagged = false", "tagged = true")
    edit(plain / "filing.toml", 'watermark = "Draft"', "")
    reportgen.amend(filed, plain, output, reason="Now tagged.", date="2026-11-03", jobs=1)

    charts = copy_example(INDICATION, root / "charts")
    set_identity(charts, 'tagged = true\nmax_file_size = "100 KB"')
    build(charts)

    classes = copy_example("example-f-class", root / "classes")
    reportgen.build(classes, root / "untagged", only="class_book", jobs=1)
    set_identity(classes, "tagged = true")
    build(classes, only="class_book")
    return output


def spoil(file, target):
    """A copy that keeps both claims, and breaks a rule of each."""
    with pikepdf.open(file) as pdf:
        del pdf.Root.OutputIntents
        pdf.pages[0].contents_add(b"0 0 9 9 re f")
        pdf.save(target)


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    assert shutil.which("verapdf"), "veraPDF is not on the PATH. Run `make test-verapdf`."
    output = make_files(tmp_path_factory.mktemp("verapdf"))
    spoil(output / "small" / "filing.pdf", output / "spoilt.pdf")
    return output


@pytest.fixture(scope="module")
def broken(output):
    """For each file, by each standard that it claims, the clauses that it breaks."""
    files = [
        file for file in output.rglob("*.pdf") if "inputs" not in file.relative_to(output).parts
    ]
    quick = os.environ | {"JAVA_OPTS": "-XX:TieredStopAtLevel=1"}  # it is a short run
    command = ["verapdf", "--format", "json", *files]
    run = subprocess.run(command, capture_output=True, check=False, env=quick)
    assert run.stdout, run.stderr
    found = {}
    for job in json.loads(run.stdout)["report"]["jobs"]:
        found[job["itemDetails"]["name"].removeprefix(f"{output}/")] = {
            result["profileName"].split()[0]: [
                rule["clause"] for rule in result["details"]["ruleSummaries"]
            ]
            for result in job["validationResult"]
        }
    assert len(found) == len(files)
    return found


def test_every_claim_is_true(output, broken):
    for name in broken.keys() - {"spoilt.pdf"}:
        assert broken[name] == {PROFILES[claim]: [] for claim in claims(output / name)}, name


def test_every_file_makes_the_claims_that_it_can(broken):
    assert any(name.startswith("charts/volumes/") for name in broken)
    assert all("PDF/A-2b" in found for found in broken.values())
    assert {name for name, found in broken.items() if "PDF/UA-1" not in found} == {
        "attached/filing.pdf",
        "attached/exhibits/study.pdf",
        "plain/filing.pdf",
        "plain/exhibits/letter.pdf",
        "plain/exhibits/loading.pdf",
        "plain-amendment-2026-11-03/superseded-pages.pdf",
    }


def test_a_false_claim_is_caught(broken):
    assert broken["spoilt.pdf"]["PDF/UA-1"] == ["7.1"]
    assert "6.2.4.3" in broken["spoilt.pdf"]["PDF/A-2b"]


def test_a_class_book_has_the_same_words_on_the_same_pages(output):
    files = (
        output.parent / top / "classes/exhibits/class_book.pdf" for top in ("untagged", "output")
    )
    plain, tagged = ({label: text.split() for label, text in pages(f).items()} for f in files)
    assert plain == tagged


def test_superseded_pages_keep_their_structure(output):
    def outline(file):
        nodes = structure(file).all("H1", "H2", "TH", "TD", "LI", "Figure")
        return [(node.role, node.words, node.alt, node.attributes) for node in nodes]

    superseded = outline(output / "small-amendment-2026-11-03" / "superseded-pages.pdf")
    assert superseded == outline(output / "small" / "filing.pdf")


def test_a_redline_says_which_value_is_which(output):
    redline = structure(output / "small-amendment-2026-11-03" / "redline.pdf")
    assert {"deleted: 0.2500", "inserted: 0.3000"} <= {span.alt for span in redline.all("Span")}
