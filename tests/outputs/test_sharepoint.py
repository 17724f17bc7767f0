"""A workbook that SharePoint rewrote is not an edited one."""

import io
import json
import zipfile
from datetime import datetime
from xml.etree import ElementTree

import pytest
import xlsxwriter

from ntd_impact.outputs.saving import MANIFEST, save
from tests.fuzz.mutations import unzipped, zipped

LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"


def book(value=1, formula="=A1", note="a", comment="a", link="a", bold=False, sheets=11):
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as file:
        file.set_properties({"created": datetime(2000, 1, 1)})
        sheet, *_ = (file.add_worksheet() for _ in range(sheets))
        sheet.write_row("A1", [value, formula, note], file.add_format({"bold": bold}))
        sheet.write_comment("A1", comment)
        sheet.write_url("A2", f"https://example.test/{link}", string="source")
        sheet.add_table("A5:B7")
    return stream.getvalue()


def extended(xml, tag, **attributes):
    """With one more element, and written in another order and style."""
    root = ElementTree.fromstring(xml)
    ElementTree.SubElement(root, root.tag.partition("}")[0] + "}" + tag, attributes)
    root[:] = reversed(root)
    return ElementTree.tostring(root)


def rewritten(content):
    parts = unzipped(content)
    for name, tag, attributes in [
        ("[Content_Types].xml", "Override", {"PartName": "/docProps/custom.xml", "ContentType": "text/xml"}),
        ("_rels/.rels", "Relationship", {"Id": "rId9", "Type": LINK, "Target": "docProps/custom.xml"}),
        ("xl/_rels/workbook.xml.rels", "Relationship", {"Id": "R1", "Target": "../customXml/item1.xml"}),
        ("docProps/core.xml", "contentStatus", {}),
    ]:
        parts[name] = extended(parts[name], tag, **attributes)
    added = (
        "customXml/item1.xml",
        "customXml/_rels/item1.xml.rels",
        "docProps/custom.xml",
        "[trash]/0000.dat",
    )
    parts |= dict.fromkeys(added, b"<library/>") | {"xl/": b""}
    return zipped(dict(sorted(parts.items())), zipfile.ZIP_STORED)


@pytest.fixture(params=["today's manifest", "that of 0.2.0"])
def upload(request):
    """Does to a folder's workbooks what SharePoint does."""

    def to_sharepoint(folder):
        for path in folder.glob("*.xlsx"):
            path.write_bytes(rewritten(path.read_bytes()))
        if request.param == "that of 0.2.0":
            manifest = json.loads((folder / MANIFEST).read_bytes())
            del manifest["/contents"]
            (folder / MANIFEST).write_bytes(json.dumps(manifest).encode())

    return to_sharepoint


def test_no_run_keeps_a_copy(tmp_path, upload):
    for value in (1, 1, 2, 3):
        assert save(tmp_path, {"a.xlsx": book(value)}).kept == {}
        upload(tmp_path)


@pytest.mark.parametrize("command", ["run", "report"])
def test_nor_of_the_commands_own_workbooks(cli, tmp_path, upload, command):
    cli(command)
    upload(tmp_path / "results")
    before = set(tmp_path.glob("results/*.xlsx"))
    assert cli(command, "--set", "max_effect=0.1").status == 0
    assert set(tmp_path.glob("results/*.xlsx")) == before != set()


@pytest.mark.parametrize(
    "edit",
    [
        {"value": 7},
        {"formula": "=A2"},
        {"note": "b"},
        {"comment": "b"},
        {"link": "b"},
        {"bold": True},
        {"sheets": 12},
    ],
    ids=str,
)
def test_any_edit_is_still_kept(tmp_path, upload, edit):
    save(tmp_path, {"a.xlsx": book()})
    (tmp_path / "a.xlsx").write_bytes(book(**edit))
    upload(tmp_path)
    theirs = (tmp_path / "a.xlsx").read_bytes()
    save(tmp_path, {"a.xlsx": book(2)})
    assert (tmp_path / "a (edited).xlsx").read_bytes() == theirs


@pytest.mark.parametrize(
    "doubtful",
    [
        book()[:-30],
        b"\xd0\xcf\x11\xe0 saved with a password",
        zipped(unzipped(book()) | {"xl/_rels/workbook.xml.rels": b"<"}),
        zipped(unzipped(book()) | {"xl/unknown.bin": b""}),
    ],
    ids=["cut short", "locked", "damaged", "unknown part"],
)
def test_in_doubt_it_is_kept(tmp_path, doubtful):
    save(tmp_path, {"a.xlsx": book()})
    (tmp_path / "a.xlsx").write_bytes(doubtful)
    assert save(tmp_path, {"a.xlsx": book()}).kept


def test_work_that_the_new_one_lacks_is_still_kept(tmp_path, upload):
    save(tmp_path, {"a.xlsx": book()}, work={"a.xlsx": ["a correction"]})
    upload(tmp_path)
    assert save(tmp_path, {"a.xlsx": book(2)}).kept
