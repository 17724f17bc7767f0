import re
import zipfile

import pytest

from ntd_impact import InputError, load, score
from ntd_impact.sources.tables import spreadsheets
from tests.fuzz.mutations import unzipped, zipped
from tests.support import office
from tests.support.spreadsheet_files import ods, rows, xlsx


@pytest.fixture
def saved(tmp_path):
    def save(content, name="table.xlsx"):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return save


def edited(content, pattern, new):
    parts = unzipped(content)
    changed = {name: re.sub(pattern, new, xml) for name, xml in parts.items()}
    assert changed != parts
    return zipped(changed)


def total(path):
    return score(load(path)).total


def hidden_tabs(path):
    return [(c.severity, c.source.sheet) for c in load(path).checks if c.code == "hidden-tab"]


@pytest.mark.parametrize("calculation", ["auto", "manual"])
def test_the_zero_that_a_library_stores_for_a_formula_is_no_result(saved, calculation):
    with pytest.raises(InputError, match=r"data!E4 holds a formula.*save it.*Ctrl\+Shift\+F9"):
        load(saved(xlsx(coverage="=1/2", calculation=calculation)))


def test_a_result_for_one_formula_does_not_vouch_for_another(saved):
    both = xlsx(coverage="=1/2", prevalence="=1/5")
    with pytest.raises(InputError, match="E4 holds a formula"):
        load(saved(edited(both, b"1/5</f><v>0", b"1/5</f><v>0.2")))


def test_a_stored_result_is_read(saved):
    assert total(saved(xlsx(coverage="=1/2", stored=0.5))) == pytest.approx(113.50, abs=0.01)


def test_a_calculated_zero_is_read(saved):
    zero = xlsx(coverage="=1-1")
    assert total(saved(edited(zero, b' fullCalcOnLoad="1"', b""))) == 0
    assert total(saved(zipped(unzipped(zero) | {"xl/calcChain.xml": b"<calcChain/>"}))) == 0


def test_our_own_workbook_stores_true_zeros(saved, tmp_path):
    score(load(saved(xlsx(coverage=0)))).write(tmp_path / "out")
    tables = spreadsheets.read("impact.xlsx", (tmp_path / "out" / "impact.xlsx").read_bytes())
    assert {type(cell) for table in tables for row in table.rows for cell in row} <= {str, float, bool}


@pytest.mark.parametrize(
    ("content", "warned"),
    [
        (xlsx(), False),
        (xlsx(tab="hide"), True),
        (xlsx(tab="very_hidden"), True),
        (ods(rows()), False),
        (ods(rows(), shown=False), True),
    ],
    ids=["shown", "hidden", "very hidden", "shown ods", "hidden ods"],
)
def test_a_hidden_tab_is_scored_with_a_warning(saved, content, warned):
    assert total(saved(content)) == pytest.approx(113.50, abs=0.01)
    assert hidden_tabs(saved(content)) == [("warning", "data")] * warned


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_hidden_tab_as_libreoffice_saves_it(saved, tmp_path, kind):
    (path,) = office.convert([saved(xlsx(tab="hide"))], tmp_path, kind)
    assert hidden_tabs(path) == [("warning", "data")]


@pytest.mark.parametrize(
    ("pattern", "new"),
    [
        (b'<fill><patternFill patternType="gray125"/></fill>', b"<fill/>"),
        (rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006", rb"purl.oclc.org/ooxml/\1"),
        (b'<xf numFmtId="164"', b'<xf numFmtId="9"'),
        (rb' r="[A-Z]*\d+"', b""),
    ],
    ids=["empty fill", "strict", "built-in format", "no addresses"],
)
def test_percent_formats_settle_the_unit(saved, pattern, new):
    assert total(saved(edited(xlsx(coverage=1.04), pattern, new))) == pytest.approx(524.90, abs=0.01)


def test_a_percent_sign_in_quotes_does_not_multiply(saved):
    labelled = edited(xlsx(coverage=104, prevalence=20), rb"0\.0%", b"0.0&quot;%&quot;")
    assert total(saved(labelled)) == pytest.approx(524.90, abs=0.01)


def test_a_sheet_that_openpyxl_cannot_read_is_read_with_a_warning(saved):
    odd = edited(edited(xlsx(), b' s="1"', b' s="one"'), b'<row r="4"', b'<row r="4" hidden="1"')
    assert total(saved(odd)) == pytest.approx(113.50, abs=0.01)
    assert "formats-not-read" in [check.code for check in load(saved(odd)).checks]


def test_backslashes_in_a_zip(saved):
    def windows(parts):
        return zipped({name.replace("/", "\\"): content for name, content in parts.items()})

    assert total(saved(windows(unzipped(xlsx(coverage=1.04))))) == pytest.approx(524.90, abs=0.01)
    download = windows({"data/table.xlsx": xlsx(), "data/citation.txt": b"Cite us"})
    assert len(load(saved(download, "download.zip")).files) == 1


class Panic(BaseException):
    """As Rust's are."""


@pytest.mark.parametrize(
    ("raised", "seen"), [(Panic, InputError), (OverflowError, InputError), (KeyboardInterrupt,) * 2]
)
def test_whatever_the_library_raises(saved, monkeypatch, raised, seen):
    class Failing:
        def from_filelike(stream):
            raise raised

    monkeypatch.setattr(spreadsheets, "CalamineWorkbook", Failing)
    with pytest.raises(seen):
        load(saved(xlsx()))


@pytest.mark.parametrize("far", [b'<c r="xfd1048576">', b"<c r='XFD1048576'>", b'<c\nr="XFD1048576">'])
def test_a_far_cell_is_seen_however_it_is_written(saved, far):
    with pytest.raises(InputError, match="5,000,000 cells"):
        load(saved(edited(xlsx(), b'<c r="B4">', far)))


def test_a_run_of_spaces_counts_towards_the_size(saved):
    with pytest.raises(InputError, match="250 MB unpacked"):
        load(saved(edited(ods(rows()), b"<text:p>year", b'<text:p><text:s text:c="300000000"/>')))


def test_a_zip_with_a_damaged_name_or_stream(saved):
    name = zipped({"é.csv": b"a,b"}).replace("é".encode(), b"\xff\xff")
    stream = zipped({"a.csv": bytes(range(256))}, zipfile.ZIP_LZMA)
    for content in (name, stream[:44] + b"\xff" * 4 + stream[48:]):
        with pytest.raises(InputError, match="damaged"):
            load(saved(content, "download.zip"))


@pytest.mark.slow
def test_the_limit_on_cells_holds_for_xls(saved, tmp_path):
    far = edited(xlsx(), b"</sheetData>", b'<row r="30000"><c r="IV30000"><v>1</v></c></row></sheetData>')
    with pytest.raises(InputError, match="5,000,000 cells"):
        load(*office.convert([saved(far)], tmp_path, "xls"))


@pytest.mark.parametrize(
    ("pattern", "new"),
    [
        (b'encoding="UTF-8"', b'encoding="unknown"'),
        (b"</styleSheet>", b"<&"),
        (b't="s"><v>0', b't="s"><v>999'),
    ],
    ids=["encoding", "styles cut short", "text"],
)
def test_damaged_parts(saved, pattern, new):
    with pytest.raises(InputError, match="damaged"):
        load(saved(edited(xlsx(coverage=1.04), pattern, new)))
