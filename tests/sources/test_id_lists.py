from datetime import date

import pytest
from openpyxl import Workbook

from qa.errors import Area0Error
from qa.marc.containers import is_bystander
from qa.sources.id_lists import holds_records, read_ids


@pytest.fixture
def ids(tmp_path):
    def read(content, encoding="utf-8"):
        path = tmp_path / "deletes"
        if isinstance(content, Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        assert not holds_records(path)
        return list(read_ids(path))

    return read


def workbook(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_table_as_excel_saves_it(ids, encoding, separator):
    table = 'Título|Nº de registro|ISBN\r\n"El niño; o, ""Él""\nmismo"|0012|9780306406157\r\n1984|.b1000001x|\r\n||\r\n'
    assert ids(table.replace("|", separator), encoding) == ["0012", ".b1000001x"]


@pytest.mark.parametrize(
    "text",
    [
        "MMS ID\nb1\nb2",
        "001\nb1\nb2",
        "Bajas de marzo de 2026\nb1\nb2",
        "biblionumber\n-------\nb1\nb2",
        "deleted\nb1\nb2",
        "Withdrawn titles;;\nPrinted:;2026;\n\nRECORD #(BIBLIO);Title;Copies\nb1;Emma;1\nb2;Persuasion;2",
        "sep=|\nid|title\nb1|Emma\nb2|Persuasion",
        "#,Control number,Barcode\n1,b1,3900001\n2,b2,3900002",
        "Clave;Título;Fecha;Ejemplares\nb1;Uno, dos;01/03/2026;1\nb2;Tres;02/03/2026;1",
        "b1,Catch 22,2026-03-01,9780306406157\nb2,Emma,2026-03-02,",
        "001,245$a,020\nb1,Emma,1\nb2,Persuasion,2",
        'id,title\n="b1",Emma\nid,title\n\'b2\u200b,Persuasion\n,Made by the ILS',
        "id,title\nb1,Emma\nb2,Persuasion\nTotal: 2",
        "id|title\nb1|Emma\nb2|Persuasion",
        "b1|\nb2|",
        "id\rb1\rb2\r\x1a",
    ],
)
def test_the_column_of_ids_is_found(ids, text):
    assert ids(text) == ["b1", "b2"]


@pytest.mark.parametrize(
    "written",
    [
        ["001", "002"],
        ["001"],
        ["rec001", "rec002"],
        ["quijote", "b2"],
        ["Alpha", "Beta"],
        ["9.91001E+17", "9,91002E+17"],
    ],
)
def test_ids_stay_as_written_and_none_is_taken_for_a_heading(ids, written):
    assert ids("\n".join(written)) == written


def test_another_code_page_may_spoil_a_title_but_not_an_id(ids):
    assert ids("id;title\nb1;Каталог", "cp1251") == ["b1"]
    with pytest.raises(Area0Error, match="line 2: this is not a list of ids"):
        ids("id\nКаталог1", "cp1251")


@pytest.mark.parametrize("text", ["", "id\n", "MMS ID;Title\n;\n"])
def test_a_quiet_days_list_is_empty(ids, text):
    assert ids(text) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("ID,MMS ID\n1,991\n2,992", r'line 1: more than one column may hold the ids \("ID", "MMS ID"\)'),
        ("1,b1\n2,b2", "more than one column"),
        ("b1,b2,b3", "more than one column"),
        ("Title;Barcode\nEmma;3900001", "no column seems to hold record ids"),
        ("Item ID\n17\n18", "no column seems to hold record ids"),
        ("id,title\nb1,Emma\n,Persuasion\nb3,Sanditon", "line 3: the id is missing"),
        ('id,title\nb1,"Emma\nb2,Persuasion', "line 2: a quotation mark is not closed"),
        (b"b1\n\x89PNG\0\0", "line 2: the text is not UTF-8"),
        (b"\xd0\xcf\x11\xe0\x1e", "old Excel workbook"),
    ],
)
def test_a_doubtful_list_deletes_nothing(ids, content, cause):
    with pytest.raises(Area0Error, match=cause):
        ids(content)


def test_a_workbook_gives_what_its_cells_show(ids):
    numbers = ["0012", 7, 12.0, 991001234567890123, 9.91001e17, 991234567890123]
    book = workbook(["Withdrawn"], [], ["Date", "MMS ID"], *([date(2026, 3, 1), number] for number in numbers))
    book.active["B5"].number_format = "000000"
    book.create_sheet("Notes").append(["Ask Acquisitions"])
    assert ids(book) == ["0012", "000007", "12", "9.9100123456789E+17", "9.91001E+17", "991234567890123"]


def test_a_workbook_that_leaves_doubt_deletes_nothing(ids, tmp_path):
    book = workbook(["id"], ["b1"], ["b2"])
    book.active.row_dimensions[2].hidden = True
    with pytest.raises(Area0Error, match="hidden or filtered rows"):
        ids(book)
    book = workbook(["b1"])
    book.create_sheet("Keep").append(["b2"])
    with pytest.raises(Area0Error, match=r"several sheets \(Sheet, Keep\)"):
        ids(book)
    (cut := tmp_path / "deletes.xlsx").write_bytes((tmp_path / "deletes").read_bytes()[:-99])
    assert not holds_records(cut)
    with pytest.raises(Area0Error, match="is damaged"):
        list(read_ids(cut))


def test_the_mark_of_an_open_workbook_is_no_list():
    assert is_bystander("~$deletes.xlsx")
    assert not is_bystander("deletes.xlsx")
