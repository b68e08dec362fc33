"""Every PDF for a regulator can be had under max_file_size, with a name that Windows takes."""

import io
import random

import pikepdf
import pytest

import reportgen
from helpers import build, document, edit, line, page_labels, run, set_identity, small_filing

pytestmark = pytest.mark.usefixtures("typeset_once")

CAP = 120_000


def scans(seed):
    """Three pages of noise, any two of which are over the cap."""
    pdf, out, noise = pikepdf.new(), io.BytesIO(), random.Random(seed)
    for _ in range(3):
        page = pdf.add_blank_page()
        picture = pdf.make_stream(
            noise.randbytes(250 * 250),
            Subtype=pikepdf.Name.Image,
            Width=250,
            Height=250,
            BitsPerComponent=8,
            ColorSpace=pikepdf.Name.DeviceGray,
        )
        page.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(P=picture))
        page.Contents = pdf.make_stream(b"500 0 0 500 50 50 cm /P Do")
    pdf.save(out)
    return out.getvalue()


def heavy(folder, seed):
    small_filing(folder, document("aux", "attachment", "s.pdf", "2"), {"s.pdf": scans(seed)})
    set_identity(folder, f"max_file_size = {CAP}")
    return folder


def assert_in_volumes(whole, volumes, cap=CAP):
    volumes = sorted(volumes)
    assert whole.stat().st_size > cap >= max(file.stat().st_size for file in volumes)
    assert [label for file in volumes for label in page_labels(file)] == page_labels(whole)


@pytest.fixture(scope="module")
def filed(tmp_path_factory):
    return build(heavy(tmp_path_factory.mktemp("filed") / "f", 1)).folder


def test_a_large_exhibit_is_given_in_volumes_and_aux_is_no_file_name(filed):
    exhibits = filed / "exhibits"
    assert {file.name for file in exhibits.glob("*.pdf")} == {"aux-exhibit.pdf", "loading.pdf"}
    assert_in_volumes(exhibits / "aux-exhibit.pdf", (exhibits / "volumes").iterdir())
    assert reportgen.check(filed).ok


def test_an_amendment_is_given_in_volumes(filed, tmp_path):
    package = reportgen.amend(filed, heavy(tmp_path / "f", 2), tmp_path, reason="New.", jobs=1)
    for name in ("replacement-pages", "superseded-pages"):
        volumes = package.folder.glob(f"volumes/{name}-volume-*.pdf")
        assert_in_volumes(package.folder / f"{name}.pdf", volumes)


def test_a_redline_is_given_in_volumes_and_leaves_none_of_an_earlier_one(tmp_path):
    lines = "".join(line(f"n{at}", f'formula = "expenses * {at}"') for at in range(1, 60))
    old, new = (small_filing(tmp_path / name, lines) for name in ("old", "new"))
    edit(new / "filing.toml", "0.25", "0.26")
    file, compared = tmp_path / "r.pdf", reportgen.diff(old, new)
    compared.to_pdf(file, jobs=1)
    cap = file.stat().st_size - 2000
    (tmp_path / "r-volume-9.pdf").write_bytes(file.read_bytes())
    set_identity(new, f"max_file_size = {cap}")
    assert "r-volume-2.pdf" in run("diff", old, new, "--pdf", file, "--jobs", 1).err
    assert_in_volumes(file, tmp_path.glob("r-volume-*.pdf"), cap)
