"""Made-up PDFs with what other programs put in theirs: layers, fields, notes and odd pages."""

import io

import pikepdf
from pikepdf import Array, Dictionary, Name

FONTS = Dictionary(Helv=Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica))
LONG = "The first line of a long description goes on to a second line and ends here"


def text(words, y=700):
    return f"BT /Helv 24 Tf 60 {y} Td ({words}) Tj ET\n"


def add_page(pdf, drawing="", notes=(), **keys):
    page = pdf.add_blank_page()
    page.Resources = Dictionary(Font=FONTS)
    page.Contents = pdf.make_stream(f"{text('Shown')}40 40 90 30 re f\n{drawing}".encode())
    if notes:
        page.Annots = [pdf.make_indirect(own) for own in notes]
    for key, value in keys.items():
        page.obj[f"/{key}"] = value
    return page


def form(pdf, drawing, **keys):
    keys = {"BBox": [0, 0, 612, 792], "Resources": Dictionary(Font=FONTS)} | keys
    return pdf.make_stream(drawing.encode(), Type=Name.XObject, Subtype=Name.Form, **keys)


def note(kind, y, **keys):
    keys = {"Rect": [60, y, 280, y + 60], "F": 4} | keys
    return Dictionary(Type=Name.Annot, Subtype=Name(f"/{kind}"), **keys)


def look(pdf, *lines):
    shown = " 0 -20 Td ".join(f"({line}) Tj" for line in lines)
    return Dictionary(N=form(pdf, f"BT /Helv 16 Tf 2 40 Td {shown} ET", BBox=[0, 0, 220, 60]))


def field(y, **keys):
    return note("Widget", y, **{"FT": Name.Tx, "DA": "/Helv 12 Tf 0 g"} | keys)


def saved(pdf):
    out = io.BytesIO()
    pdf.save(out)
    return out.getvalue()


def layers():
    pdf = pikepdf.new()
    on, off = (pdf.make_indirect(Dictionary(Type=Name.OCG, Name=n)) for n in ("On", "Off"))
    pdf.Root.OCProperties = Dictionary(OCGs=[on, off], D=Dictionary(OFF=[off]))
    both = pdf.make_indirect(Dictionary(Type=Name.OCMD, OCGs=[on, off], P=Name.AllOn))
    named = Dictionary(On=on, Off=off, Both=both)
    add_page(
        pdf,
        f"/OC /Off BDC {text('SECRET', 600)} 300 300 99 99 re f 1 0 0 1 90 0 cm EMC "
        f"/OC /On BDC {text('Layer', 500)} /OC /Both BDC {text('SECRET', 400)} EMC EMC",
    ).Resources.Properties = named
    inner = Dictionary(Font=FONTS, Properties=named)
    add_page(pdf, "/A Do /B Do").Resources.XObject = Dictionary(
        A=form(pdf, text("SECRET", 600), OC=off),
        B=form(pdf, f"/OC /Off BDC {text('SECRET', 500)} EMC {text('Form', 400)}", Resources=inner),
    )
    # pdfium draws this one, though the standard has it hidden.
    add_page(pdf, notes=[note("Stamp", 200, AP=look(pdf, "SECRET"), OC=off)])
    return saved(pdf)


def shapes():
    pdf = pikepdf.new()

    def stamps():
        flags = {"Printed": 4, "On screen only": 0, "SECRET": 2, "SECRET too": 36}
        return [
            note("Stamp", 200 + 80 * at, AP=look(pdf, words), F=flag)
            for at, (words, flag) in enumerate(flags.items())
        ]

    add_page(pdf, CropBox=[-300, -300, 2000, 1200])
    add_page(pdf, CropBox=[30, 30, 400, 1200], TrimBox=[100, 100, 200, 200])
    add_page(pdf, MediaBox=[612, 792, 20, 20])
    add_page(pdf, notes=stamps(), Rotate=90)
    add_page(pdf, Rotate=-90, CropBox=[30, 30, 500, 760])
    add_page(pdf, notes=stamps(), UserUnit=3)
    add_page(pdf, "q 2 0 0 2 0 0 cm", stamps())
    ink = note("Ink", 300, InkList=[[70, 310, 150, 350, 270, 310]], C=[0, 0, 1])
    add_page(pdf, notes=[note("Square", 500, C=[1, 0, 0]), note("Circle", 400, C=[0, 0, 0]), ink])
    return saved(pdf)


def filled(stale=True):
    """Page 1 comes with its fields drawn, page 2 leaves that to the viewer, page 3 loses things."""
    pdf = pikepdf.new()
    states = Dictionary(N=Dictionary(Yes=look(pdf, "Ticked").N, Off=look(pdf, "SECRET").N))
    two = field(
        500, Ff=4096, V="First line, and a second", AP=look(pdf, "First line,", "and a second")
    )
    add_page(pdf, notes=[two, field(400, FT=Name.Btn, V=Name.Yes, AS=Name.Yes, AP=states)])
    choice = field(200, FT=Name.Ch, Ff=1 << 17, V="DE", Opt=[Array(["DE", "Delaware"])])
    add_page(
        pdf,
        notes=[
            field(600, Ff=4096, V=LONG),
            field(500, V="Łukasz Muñoz €1,250"),
            field(400, V="Newer value", AP=look(pdf, "SECRET")),
            note("FreeText", 300, Contents="A typed note\rof two lines", DA="/Helv 12 Tf 1 0 0 rg"),
            choice,
        ],
    )
    add_page(pdf, notes=[note("Text", 500, Contents="Ask"), field(400, V="漢"), note("Caret", 300)])
    fields = [own for page in pdf.pages for own in page.Annots if own.Subtype == Name.Widget]
    for at, own in enumerate(fields):
        own.T = f"field{at}"
    if not stale:
        del pdf.pages[1:], fields[2:]
    pdf.Root.AcroForm = Dictionary(Fields=fields, NeedAppearances=stale, DR=Dictionary(Font=FONTS))
    return saved(pdf)


def chart():
    """As matplotlib saves one unless told otherwise: with Type 3 fonts."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure, out = Figure(), io.BytesIO()
    figure.text(0.5, 0.5, "Made-up chart", family="DejaVu Sans")
    with rc_context({"pdf.fonttype": 3, "pdf.use14corefonts": False}):
        figure.savefig(out, format="pdf")
    return out.getvalue()
