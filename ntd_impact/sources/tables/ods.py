"""What must be known of an OpenDocument file before calamine allocates its sheets."""

import html
import re
from zipfile import ZipFile

CONTENT = "content.xml"
_MANIFEST = "META-INF/manifest.xml"
_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")
_NAME = re.compile(rb'<table:table\s[^>]*?table:name="([^"]*)"')
_REPEAT = re.compile(rb"""-repeated\s*=\s*["'](\d+)""")
_SPACES = re.compile(rb"""text:c\s*=\s*["'](\d+)""")


def is_locked(archive: ZipFile) -> bool:
    return _MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_MANIFEST)


def sheet_names(xml: bytes) -> list[str]:
    return [html.unescape(name.decode(errors="replace")) for name in _NAME.findall(xml)]


def spaces(xml: bytes) -> int:
    """A run of spaces is stored as its length, so it is not in the file's unpacked size."""
    return sum(int(run[1]) for run in _SPACES.finditer(xml))


def cells(xml: bytes) -> int:
    total = row = column = height = width = 0
    for part in _PART.finditer(xml):
        attributes = part[2] or b""
        repeats = int(found[1]) if (found := _REPEAT.search(attributes)) else 1
        if part[1] == b"table":
            total, row, height, width = total + height * width, 0, 0, 0
        elif part[1] == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in attributes:
                height, width = row, max(width, column)
    return total + height * width
