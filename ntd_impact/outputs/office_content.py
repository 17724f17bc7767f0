"""What an Office file holds, apart from what SharePoint rewrites in one that nobody edited.

SharePoint adds its columns as custom XML and properties, lists them in the package, and zips it anew. It
leaves every other part as it is, byte for byte.
"""

import hashlib
import io
import zipfile
from xml.etree import ElementTree

from ntd_impact.sources.tables.files import ZIP_FAULTS, ZIP_MARK

TYPES, ROOT_LINKS = "[Content_Types].xml", "_rels/.rels"
# RuntimeError is for a password, and LookupError for a missing part or an unknown encoding.
FAULTS = (*ZIP_FAULTS, ElementTree.ParseError, LookupError, OSError, RuntimeError, ValueError)
_PROPERTIES = ("customxml/", "docprops/", "docmetadata/", "[trash]/")


def _is_property(name: str) -> bool:
    return name.lstrip("./").lower().startswith(_PROPERTIES)


def parts(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [
        part
        for part in archive.infolist()
        if not (part.is_dir() or _is_property(part.filename) or part.filename in (TYPES, ROOT_LINKS))
    ]


def links(relationships: bytes) -> list[dict[str, str]]:
    found = [link.attrib for link in ElementTree.fromstring(relationships)]
    return [
        link for link in found if link.get("TargetMode") == "External" or not _is_property(link["Target"])
    ]


def fingerprint(data: bytes) -> str | None:
    """None for anything but a readable Office file."""
    if not data.startswith(ZIP_MARK):
        return None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if TYPES not in archive.namelist():
                return None
            marks = sorted((part.filename, _mark(archive, part)) for part in parts(archive))
    except FAULTS:
        return None
    return hashlib.sha256(repr(marks).encode()).hexdigest()


def _mark(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> str:
    if part.filename.endswith(".rels"):
        return repr(sorted(sorted(link.items()) for link in links(archive.read(part))))
    # The zip's own checksum, so that no sheet need be unpacked.
    return f"{part.file_size} {part.CRC}"
