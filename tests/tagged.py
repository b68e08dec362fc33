"""A small tagged filing with a little of everything, and a reader of a PDF's structure."""

import io
from collections import defaultdict
from typing import NamedTuple

import pdfplumber
import pikepdf
from PIL import Image

from helpers import document, line, set_identity, small_filing

LETTER = """## Summary

The expenses are {{ loading.expenses }}, as page {{ page: loading.expenses }} shows. This sentence
is long enough that it must go on to a second line, and
[the statute](https://example.org/law) agrees.

#### Reasons

1. First reason
   - Beneath it
2. Second reason

> A quotation.

| Year | Change |
|---|---|
| 2025 | |

![A grey square](square.png)
"""

# Rows that are each one run of text: under a spanner, with a blank and with a label that wraps.
COVER = """<h1>{{ filing.title }}</h1>
{% call(t) table(runs=true, width=330) %}
{{ t.head("", cell("Ratios", 2)) }}
{{ t.head("Class", "Low", "High") }}
{{ t.row("Clerical", none, figure("loading.expenses"),
         link=link_to("loading") if prints("loading") else "") }}
{{ t.row("Makers of stone, clay and glass products, with their drivers and salespersons",
         figure("loading.permissible"), figure("loading.expenses")) }}
{% endcall %}
"""


def tagged_filing(folder, more="", files=None, tagged=True):
    picture = io.BytesIO()
    Image.new("RGB", (40, 40), "grey").save(picture, "PNG")
    own = {"l.md": LETTER, "square.png": picture.getvalue(), "templates/cover.html": COVER}
    more = line("other", "value = 2") + document("letter", "prose", "l.md", "2") + more
    small_filing(folder, more, own | (files or {}))
    set_identity(folder, f'watermark = "Draft"\ntagged = {str(tagged).lower()}')
    return folder


def claims(file):
    with pikepdf.open(file) as pdf:
        metadata = pdf.open_metadata()
        return {name for name in ("pdfaid", "pdfuaid") if f"{name}:part" in metadata}


class Node(NamedTuple):
    role: str
    words: str
    kids: list
    alt: str
    attributes: dict

    def all(self, *roles):
        own = [self] if self.role in roles else []
        return own + [found for kid in self.kids for found in kid.all(*roles)]


def structure(file):
    """The tree, with the words that pdfplumber finds under each MCID.

    It fails unless the parent tree leads back to every owner, and each mark has just one.
    """
    drawn = defaultdict(str)
    with pdfplumber.open(file) as pdf:
        for at, page in enumerate(pdf.pages):
            for char in page.chars:
                assert char["mcid"] is not None or char["tag"] == "Artifact", char["text"]
                if char["mcid"] is not None:
                    drawn[at, char["mcid"]] += char["text"]
    with pikepdf.open(file) as pdf:
        owners = pikepdf.NumberTree(pdf.Root.StructTreeRoot.ParentTree)

        def read(element):
            held, words, kids = element.get("/K", pikepdf.Array()), "", []
            for kid in held if isinstance(held, pikepdf.Array) else [held]:
                if isinstance(kid, int):
                    assert owners[element.Pg.StructParents][kid].objgen == element.objgen
                    words += drawn.pop((pikepdf.Page(element.Pg).index, kid), "")
                elif "/Obj" in kid:
                    assert owners[kid.Obj.StructParent].objgen == element.objgen
                    kids.append(Node("annotation", str(kid.Obj.Contents), [], "", {}))
                else:
                    assert kid.P.objgen == element.objgen
                    kids.append(read(kid))
                    words += kids[-1].words
            attributes = {key[1:]: str(value) for key, value in element.get("/A", {}).items()}
            return Node(str(element.S)[1:], words, kids, str(element.get("/Alt", "")), attributes)

        tree = read(pdf.Root.StructTreeRoot.K)
    assert not drawn
    return tree
