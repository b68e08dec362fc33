"""Ways to make and read a review page, and a filing that tries to break out of one."""

import base64
import gzip
import json

import lxml.html

import reportgen
from helpers import document, edit, line, set_identity, small_filing

ODD = "</script><!--<script>window.ran=1</script>"
ODD_KEYS = ["A, b 100%", "<i>é & %41#"]

SCHEDULE = """
[[exhibits]]
id = "rows"
type = "schedule"
number = "2"
title = "Rows"

[rows]
key = "name"
columns = [
  { name = "amount", format = "dollars" },
  { name = "share", formula = "amount / SUM(amount)" },
]
"""

OWN_COVER = """<h1 id="review-panel" class="review-sheet own" onclick="window.ran=1">Own Cover</h1>
<script>window.ran = 1</script><img src="missing.png" onerror="window.ran=1">
<svg onload="window.ran=1"><script>window.ran=1</script><circle r="4"/></svg>
<a href="javascript:window.ran=1">Run</a><iframe srcdoc="<script>parent.ran=1</script>"></iframe>
<meta http-equiv="refresh" content="0;url=elsewhere.html"><base href="elsewhere/">
<link rel="stylesheet" href="other.css"><form action="elsewhere.html"><button>Go</button></form>
<div style="position:fixed;inset:0;z-index:99;background:url(other.png)"></div>
</section></div></div></article></main><p>{{ figure("loading.expenses") }}</p><plaintext>"""

OWN_STYLE = """h1 { color: rgb(90, 31, 31) }
p::after { content: "</style><script>window.ran=1</script>" }
#review-bar, body > header, html ~ *, :is(header) { display: none !important }
p { :is(body:has(&)) header { display: none } }
} header { display: none }
@import "other.css";
h2 { background: url(other.png) }
"""


def view(folder, **options):
    return reportgen.view(folder, folder.parent / "pages", browser=False, **options)


def parsed(file):
    return lxml.html.fromstring(file.read_text("utf-8"))


def text_of(element):
    return " ".join(element.text_content().split())


def data_of(file):
    packed = parsed(file).get_element_by_id("review-data").text
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def everything_in(file):
    """All that a reader could find, without the fonts' and the data's own letters."""
    page = parsed(file)
    for element in page.xpath("//style | //script"):
        element.text = ""
    return lxml.html.tostring(page, encoding="unicode") + str(data_of(file))


def with_rows(folder, amounts, more="", files=None):
    rows = "".join(f'"{name}",{amount}\n' for name, amount in amounts.items())
    return small_filing(
        folder, more + SCHEDULE, {"rows.csv": f"name,amount\n{rows}", **(files or {})}
    )


def hostile_filing(folder):
    more = line("odd", f'value = {{ value = -0.5, reason = "{ODD}" }}')
    more += document("letter", "prose", "letter.md")
    files = {
        "letter.md": f"Typed {ODD}, {{{{ loading.odd }}}}.\n",
        "templates/cover.html": OWN_COVER,
        "templates/extra.css": OWN_STYLE,
        "templates/review/start.js": "window.ran = 1",
        "templates/review/page.html": "<script>window.ran = 1</script>",
    }
    with_rows(folder, dict(zip(ODD_KEYS, (5, 15), strict=True)), more, files)
    edit(folder / "filing.toml", "Made-Up Filing", f"</title>{ODD}")
    edit(folder / "filing.toml", 'label = "Odd"', f'label = "{ODD}"')
    set_identity(folder, f"watermark = '\"><b>Draft'\nnotice = '{ODD}'")
    return folder
