"""Small filings made of schedules, all with made-up numbers."""

import html
import re

from helpers import HEAD, write
from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.sources import Sources

YEARS = "year,premium,losses,change\n2023,1200,900,2%\n2021,1000,500,5%\n2022,1100,770,-3%\n"
READ = """
  { name = "premium", unit = "dollars", total = "sum" },
  { name = "losses", unit = "dollars", total = "sum" },
  { name = "change", unit = "change" },
"""


def exhibit(id, settings, kind="schedule"):
    listing = f'id = "{id}"\ntype = "{kind}"\ntitle = "{id.title()}"\nnumber = "{id[:3].upper()}"'
    return f"\n[[exhibits]]\n{listing}\n\n[{id}]\n{settings}\n"


def by_year(*columns, more=""):
    return exhibit("years", f'key = "year"\n{more}\ncolumns = [{READ}{", ".join(columns)}]')


def column(formula, more="", name="x"):
    return f"{{ name = '{name}', formula = '{formula}'{more and ', '}{more} }}"


def filing(folder, *exhibits, **tables):
    files = {f"{name}.csv": text for name, text in tables.items()}
    if any("[years]" in text for text in exhibits):
        files.setdefault("years.csv", YEARS)
    return write(folder, {"filing.toml": HEAD + "".join(exhibits), **files})


def figures(folder):
    return open_filing(folder).figures


def texts(folder, name):
    found = figures(folder)
    return {
        i.partition("[")[2][:-1]: f.text for i, f in found.items() if i.partition("[")[0] == name
    }


def caption(opened, id):
    """As it prints, but with "page N" for any page's number."""
    figure, sources = opened.figures[id], Sources(opened, FigureWriter())
    sources.start_sheet(opened.homes[figure.line.page][1])
    text = html.unescape(re.sub("<.*?>", "", sources.formula(figure)))
    return re.sub("\x01.*?\x02", "N", text).replace("\u00a0", " ")
