import io

import pytest
import xlsxwriter

from ntd_impact.sources.tables import comments, files, spreadsheets
from tests.fuzz.mutations import unzipped, zipped

LINK = "https://go.microsoft.com/fwlink/?linkid=870924"
FRENCH = f"[Commentaire à thread]\n\nVotre version d’Excel… : {LINK}\n\nCommentaire :\n    Trop bas ?"
THREAD = b"""<ThreadedComments xmlns="urn:threads">
<threadedComment ref="B2" personId="{1}" id="{A}"><text>Trop bas ?</text></threadedComment>
<threadedComment ref="B2" personId="{2}" id="{B}" parentId="{A}"><text>Non</text></threadedComment>
</ThreadedComments>"""
PEOPLE = b"""<personList xmlns="urn:threads">
<person displayName="Analyst" id="{1}"/><person displayName="Reviewer" id="{2}"/></personList>"""


def commented(text, author="Analyst"):
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        page = book.add_worksheet()
        page.write("A1", text)
        page.write_comment("B2", text, {"author": author})
    return stream.getvalue()


def linked(links, kind, target):
    link = f'<Relationship Id="{kind}" Type="urn:relationships/{kind}" Target="{target}"/></Relationships>'
    return links.replace(b"</Relationships>", link.encode())


@pytest.fixture
def read(tmp_path):
    def texts_and_authors(content):
        (tmp_path / "book.xlsx").write_bytes(content)
        return [(c.text, c.author) for c in comments.read(*files.find([tmp_path / "book.xlsx"]))]

    return texts_and_authors


def test_a_thread_has_its_authors_and_replies(read):
    parts = unzipped(commented(FRENCH, "tc={A}"))
    book, sheet = "xl/_rels/workbook.xml.rels", "xl/worksheets/_rels/sheet1.xml.rels"
    parts |= {
        book: linked(parts[book], "person", "persons/person.xml"),
        sheet: linked(parts[sheet], "threadedComment", "../threadedComments/threadedComment1.xml"),
        "xl/persons/person.xml": PEOPLE,
        "xl/threadedComments/threadedComment1.xml": THREAD,
    }
    assert read(zipped(parts)) == [("Trop bas ?\n\nReviewer: Non", "Analyst")]


def test_the_plain_copy_of_a_thread_loses_its_preamble(read):
    assert read(commented(FRENCH, "tc={A}")) == [("Trop bas ?", "")]


@pytest.mark.parametrize("text", ["one\r\ntwo", "one_x000D_\ntwo", "one_x005F_x000D_\ntwo"])
def test_a_carriage_return_is_a_line_break(read, text):
    assert read(commented(text)) == [("one\ntwo", "Analyst")]
    assert spreadsheets.read("book.xlsx", commented(text))[0].rows == [["one\ntwo"]]


def test_text_that_looks_like_an_escape_is_kept(read):
    assert read(commented("file_x0041_b")) == [("file_x0041_b", "Analyst")]
