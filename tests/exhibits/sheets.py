"""What a sheet says, without the cost of typesetting it."""

import re
from html import unescape

from reportgen.commands.opening import open_filing
from reportgen.render.figure_writer import FigureWriter
from reportgen.render.html.compose import Composer


def compose(folder, key):
    filing = open_filing(folder)
    section, page = filing.homes[key]
    return Composer(filing, FigureWriter()).sheet(section, page.sheets[0])


def text_of(sheet):
    text = re.sub("<[^>]*>", "", re.sub("</t[dh]>", " ", sheet.html))
    return " ".join(unescape(text).split())
