import gzip
import io
import re
import tarfile
import zipfile

import msgspec
import pytest

from qa.errors import Area0Error
from qa.marc.batch import Batch
from qa.marc.reader import batches, entries, parse
from qa.marc.record import Deletion, Field, Unreadable
from tests.fixtures.exports import (
    LEADER,
    SHAPES,
    book,
    collection,
    content,
    export,
    iso,
    kinds,
    marc_json,
    mrk,
    oai,
    oai_record,
    raw_iso,
    sru,
    xml,
)

BOOKS = [book(1), book(2, 'Ñu & <gnu> at $5 {each}: "a record"'), book(3, "紅樓夢")]
EXPECTED = [content(record) for record in BOOKS]
TEXT_SHAPES = [shape for shape in SHAPES if shape != "iso2709"]


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(**members):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        for name, data in members.items():
            header = tarfile.TarInfo(name)
            header.size = len(data)
            archive.addfile(header, io.BytesIO(data))
    return buffer.getvalue()


CONTAINERS = {
    "gzip": gzip.compress,
    "joined gzips": lambda data: gzip.compress(data[:100]) + gzip.compress(data[100:]),
    "zip": lambda data: zipped(**{"__MACOSX/._a": b"\0\5", "README.txt": b"Our export", "a": data}),
    "tar.gz": lambda data: gzip.compress(tarred(a=data)),
    "zip in tar": lambda data: tarred(a=zipped(b=gzip.compress(data))),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_same_records_come_out_of_every_shape(read_bytes, shape):
    records = read_bytes(export(shape, BOOKS))
    assert [content(record) for record in records] == EXPECTED
    assert [(record.place.number, record.repairs) for record in records] == [(1, ()), (2, ()), (3, ())]


@pytest.mark.parametrize("shape", TEXT_SHAPES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_text_shapes_as_windows_and_old_macs_save_them(read_bytes, shape, encoding, line_end):
    records = read_bytes(export(shape, BOOKS).decode().replace("\n", line_end).encode(encoding))
    assert [(content(record), record.repairs) for record in records] == [(fields, ()) for fields in EXPECTED]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("chunk", [1, 7, 300])
def test_records_do_not_depend_on_where_reads_fall(read_bytes, monkeypatch, shape, chunk):
    data = export(shape, BOOKS * 8).replace(b"\n", b"\r\n")
    whole = [(content(record), record.place) for record in read_bytes(data)]
    monkeypatch.setattr("qa.marc.containers._CHUNK", chunk)
    monkeypatch.setattr("qa.marc.reader.HEAD", 600)
    assert [(content(record), record.place) for record in read_bytes(data)] == whole


@pytest.mark.parametrize("container", CONTAINERS)
def test_archives(read_bytes, container):
    assert [content(record) for record in read_bytes(CONTAINERS[container](export("iso2709", BOOKS)))] == EXPECTED


@pytest.mark.parametrize("container", CONTAINERS)
def test_an_archive_cut_anywhere_is_never_taken_for_complete(read_bytes, container):
    data = CONTAINERS[container](export("iso2709", BOOKS))
    end = len(data.rstrip(b"\0")) + 511 if container == "zip in tar" else len(data)
    for size in range(600 if container == "zip in tar" else 4, end, 13):
        assert read_bytes(data[:size])[-1].truncated, size


def test_a_cut_gzip_gives_up_the_records_before_the_cut(read_bytes):
    *records, last = read_bytes(gzip.compress(export("iso2709", BOOKS))[:-4])
    assert [content(record) for record in records] == EXPECTED
    assert last.truncated


def test_a_members_name_is_only_ever_a_name(read_bytes):
    [record] = read_bytes(tarred(**{"../up/a.mrc": iso(book(1))}))
    assert record.place.file.endswith("export:../up/a.mrc")


def test_a_folder_is_its_files_by_name(tmp_path):
    (tmp_path / "later").mkdir()
    (tmp_path / "later" / "c").write_bytes(mrk(book(3)))
    (tmp_path / "b").write_bytes(xml(book(2)))
    (tmp_path / "a").write_bytes(iso(book(1)))
    (tmp_path / ".DS_Store").write_bytes(b"\0\0\0\1Bud1")
    (tmp_path / "a.md5").write_text("d41d8cd9")
    assert [record.control("001") for record in entries(tmp_path)] == ["b1", "b2", "b3"]


def test_a_zip_through_a_pipe(monkeypatch):
    class Pipe(io.BytesIO):
        def seekable(self):
            return False

    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(Pipe(zipped(a=iso(book(1))))))
    assert [record.place.file for record in entries("-")] == ["standard input:a"]


def test_batches_travel_and_report_progress(tmp_path):
    (path := tmp_path / "a.zip").write_bytes(zipped(a=export("marcxml", BOOKS)))
    steps = []
    sent = [msgspec.msgpack.encode(batch) for batch in batches([path], size=2, progress=steps.append)]
    received = [list(parse(msgspec.msgpack.decode(data, type=Batch))) for data in sent]
    assert [[record.place.number for record in batch] for batch in received] == [[1, 2], [3]]
    assert sum(steps) == path.stat().st_size


@pytest.mark.parametrize("shape", ["iso2709", "marcxml", "json-lines", "mrk", "aleph", "symphony"])
def test_a_place_gives_the_byte_where_the_record_starts(read_bytes, shape):
    data = b"\xef\xbb\xbf" + export(shape, BOOKS)
    assert data[read_bytes(data)[2].place.offset :].startswith(SHAPES[shape][0](BOOKS[2], 3))


def test_comments_and_cdata_that_look_like_markup(read_bytes):
    tricky = xml(book(1, "TITLE")).replace(b"TITLE", b"<![CDATA[a </record> <record> & b]]>")
    tricky = tricky.replace(b"<leader>", b"<!-- </record> --><leader>")
    data = b'<?xml version="1.0"?><!DOCTYPE collection SYSTEM "marc.dtd">'
    [record] = read_bytes(data + collection([b"<!--" + xml(book(9)) + b"-->", tricky]))
    assert (record.first("245").first("a"), record.repairs) == ("a </record> <record> & b", ())


def test_marcxchange_with_a_prefix_declared_on_an_ancestor(read_bytes):
    record = xml(book(1), "mxc:").replace(b"<mxc:record>", b"<mxc:record format='MARC21' x:y='1'>")
    data = b'<list xmlns:mxc="info:lc/xmlns/marcxchange-v2" xmlns:x="x">%b</list>' % record
    assert [content(record) for record in read_bytes(data)] == EXPECTED[:1]


def test_sru_record_in_cdata(read_bytes):
    [record] = read_bytes(sru([b"<![CDATA[<?xml version='1.0'?>%b]]>" % xml(book(1))]))
    assert content(record) == EXPECTED[0]


def test_oai_headers(read_bytes):
    other = b"<record><header><identifier>oai:x:3</identifier></header><metadata><dc/></metadata></record>"
    record, deletion, not_marc = read_bytes(oai([oai_record("oai:x:1", book(1)), oai_record("oai:x:a/b&amp;2"), other]))
    assert record.oai == "oai:x:1"
    assert deletion == Deletion(deletion.place, "b&2", "oai:x:a/b&2")
    assert isinstance(not_marc, Unreadable)
    assert not_marc.data == other


@pytest.mark.parametrize(
    "data", [b"<collection/>", b"[ ]", b'<OAI-PMH><error code="noRecordsMatch">None</error></OAI-PMH>', sru([])]
)
def test_replies_that_rightly_hold_nothing(read_bytes, data):
    assert read_bytes(data) == []


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (gzip.compress(b""), "is empty"),
        (zipped(), "is an empty archive"),
        (b"%PDF-1.7\n", "is a PDF document"),
        (zipped(**{"xl/workbook.xml": b"<workbook/>"}), "is an Excel spreadsheet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "is an Excel spreadsheet"),
        (b"id;title\n1;Mass\n", "is a spreadsheet saved as text (CSV)"),
        (b"<!DOCTYPE html><html>Please log in", "is a web page"),
        (b"<rss><channel/></rss>", "is XML (<rss>), but holds no MARC records"),
        (b'{"error": "forbidden"}', 'is JSON without "leader"'),
        (b'<OAI-PMH><error code="badArgument">No set</error></OAI-PMH>', "error reply: badArgument 'No set'"),
        (b"<searchRetrieveResponse><diagnostic><message>Bad query</message>", "SRU error reply: 'Bad query'"),
        (b'<!DOCTYPE c [<!ENTITY e SYSTEM "note.txt">]><collection>&e;</collection>', "declares XML entities"),
        (b"<a>" * 100, "nested more than 64 levels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_an_export_is_named(read_bytes, data, words):
    with pytest.raises(Area0Error, match=re.escape(words)):
        read_bytes(data)


def test_an_empty_delta_is_no_error(tmp_path):
    assert list(entries(tmp_path, allow_empty=True)) == []
    with pytest.raises(Area0Error, match="is an empty folder"):
        list(entries(tmp_path))
    (tmp_path / "a.zip").write_bytes(zipped(a=b"", b=iso(book(1))))
    assert len(list(entries(tmp_path, allow_empty=True))) == 1


@pytest.mark.parametrize("shape", SHAPES)
def test_the_limit_on_a_records_size(read_bytes, shape):
    data = export(shape, [book(1), book(2, "long " * 300_000)])
    assert len(read_bytes(data)) == 2
    with pytest.raises(Area0Error, match="more than 1 MB"):
        read_bytes(data, max_record_megabytes=1)


def test_the_limits_on_archives(read_bytes):
    with pytest.raises(Area0Error, match="more than 500 times its size"):
        read_bytes(gzip.compress(b"<collection>" + (b" " * 1_000_000 + b"<a/>") * 20))
    data = iso(book(1))
    for _ in range(6):
        data = gzip.compress(data)
    with pytest.raises(Area0Error, match="archives within archives"):
        read_bytes(data)


@pytest.mark.parametrize("shape", ["iso2709", "marcxml", "json-array", "mrk"])
def test_memory_does_not_grow_with_the_file(tmp_path, shape):
    import tracemalloc

    one, whole = SHAPES[shape]
    (path := tmp_path / "large").write_bytes(whole([one(book(1, "word " * 1500), 1)] * 3000))
    tracemalloc.start()
    count = sum(len(batch.pieces) for batch in batches(path, size=20))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 3000
    assert peak < path.stat().st_size / 8


def test_json_in_a_wrapper(read_bytes):
    data = b'{"total": 3, "records": [%b], "next": null}' % b",".join(map(marc_json, BOOKS))
    assert [content(record) for record in read_bytes(data)] == EXPECTED


@pytest.mark.parametrize("rest", ["", " café"])
def test_mnemonics(read_bytes, rest):
    line = "=245  10$a{Lstrok}{acute}od{acute}z, Espa{ntilde}a, {dollar}5 {unknown}" + rest
    [record] = read_bytes(f"=LDR  {LEADER}\n{line}\n".encode())
    assert (record.first("245").first("a"), record.repairs) == ("Łódź, España, $5 {unknown}" + rest, ())


def test_mrk_lines_padded_by_an_editor(read_bytes):
    assert list(map(content, read_bytes(export("mrk", BOOKS).replace(b"\n", b"  \n")))) == EXPECTED


def test_aleph_stubs_and_split_fields(read_bytes):
    lines = ["FMT   L BK", f"LDR   L {LEADER}", "5050  L $$aOne", "5050  L $$9^^$$atwo", "5050  L $$9^$$tThree"]
    [record] = read_bytes("".join(f"000000007 {line}\n" for line in lines).encode())
    assert record.repairs == ()
    assert record.all_fields() == (
        Field("001", data="000000007"),
        Field("FMT", data="BK"),
        Field("505", "0 ", (("a", "One two"), ("t", "Three"))),
    )


def test_symphony_short_leader_and_wrapped_lines(read_bytes):
    [record] = read_bytes(b"*** DOCUMENT BOUNDARY ***\n.000. |ajmIi0c a\n.245. 00|aSongs of\nthe sea\n|h[sound]\n")
    assert (record.leader, kinds(record)) == ("00000cjm a2200000Ii 4500", [])
    assert str(record.first("245")) == "245 00 $a Songs of the sea $h [sound]"


def test_unimarc_is_told_by_its_fields(read_bytes):
    data = raw_iso(
        [("001", b"u1"), ("181", b"#1\x1fai#\x1fbxxxe##"), ("200", b"1#\x1faC#")], "00000nam0 2200000   450 "
    )
    [record] = read_bytes(data)
    assert (record.format, record.repairs) == ("unimarc", ())
    assert record.fields("181", "200") == [
        Field("181", " 1", (("a", "i "), ("b", "xxxe  "))),
        Field("200", "1 ", (("a", "C#"),)),
    ]
    assert read_bytes(data, format="marc21")[0].format == "marc21"


def test_alma_says_beside_a_record_that_it_is_suppressed(read_bytes):
    def bib(number, before="", after=""):
        flags = (
            f"<suppress_from_publishing>{flag}</suppress_from_publishing>" * bool(flag) for flag in (before, after)
        )
        return f"<bib><mms_id>{number}</mms_id>{xml(book(number)).decode().join(flags)}</bib>"

    bibs = bib(1, "false") + bib(2, " true ") + bib(3) + bib(4, after="true") + bib(5, after="false")
    read = read_bytes(f"<bibs>{bibs}</bibs>".encode())
    assert [record.control("001") for record in read] == ["b1", "b2", "b3", "b4", "b5"]
    assert [record.suppressed for record in read] == [False, True, False, True, False]
    record, cut = read_bytes(bib(1, "true").removesuffix("</bib>").encode())
    assert record.suppressed
    assert cut.truncated
