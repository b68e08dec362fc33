"""Writes a small xlsb workbook from the specification, as no library does."""

import io
import struct
import zipfile

LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def record(id, body=b""):
    def seven_bit(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128, number >> 7])

    return seven_bit(id) + seven_bit(len(body)) + body


def string(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(name, rows, strings, formats, merged, short=False, about=b""):
    """A cell is (record id, style, bytes). `formats` has the number format of each style."""
    sheet = b""
    for at, row in rows.items():
        sheet += record(0, struct.pack("<I", at) + bytes(13))
        for column, (id, style, body) in enumerate(row):
            if short and column and id < 8:
                sheet += record(id + 11, struct.pack("<I", style) + body)
            else:
                sheet += record(id, struct.pack("<II", column, style) + body)
    sheet += b"".join(record(176, struct.pack("<4I", *area)) for area in merged)
    styles = [record(44, struct.pack("<H", 164 + n) + string(f)) for n, f in enumerate(formats)]
    styles += [record(47, struct.pack("<HH", 0, 9)), record(617)]
    styles += [record(47, struct.pack("<HH", 0, 164 + n)) for n in range(len(formats))]
    parts = {
        "worksheet": sheet,
        "styles": b"".join(styles),
        "sharedStrings": b"".join(record(19, b"\0" + string(text)) for text in strings),
    }
    links = "".join(f'<Relationship Id="{p}" Type="{LINK}/{p}" Target="{p}.bin"/>' for p in parts)
    with zipfile.ZipFile(out := io.BytesIO(), "w") as book:
        book.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
        listed = record(156, bytes(8) + string("worksheet") + string(name))
        book.writestr("xl/workbook.bin", listed + about)
        for part, data in parts.items():
            book.writestr(f"xl/{part}.bin", data)
    return out.getvalue()
