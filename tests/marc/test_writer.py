import pymarc
import pytest

from qa.errors import Area0Error
from qa.marc.pymarc_bridge import from_pymarc, to_pymarc
from qa.marc.reader import entries
from qa.marc.record import Field
from qa.marc.refusals import Unwritable
from qa.marc.stored import pack, unpack
from qa.marc.writer import Writer, encoded
from tests.fixtures.exports import SHAPES, book, collection, content, export, iso, kinds, raw_iso, xml
from tests.records import as_file

MEDIA = Field("337", "  ", (("a", "sin mediación"),))
SAME_SHAPE = {"iso2709": ".mrc", "marcxml": ".xml", "json-lines": ".jsonl", "json-array": ".json", "mrk": ".mrk"}


def with_media(record, field=MEDIA):
    return record.with_fields(record.leader, [*record.all_fields(), field])


def titled(title, code, *more):
    return raw_iso([("001", b"b1"), ("245", b"10\x1fa" + title), *more], f"00000nam {code}2200000 i 4500")


@pytest.mark.parametrize(("shape", "extension"), SAME_SHAPE.items())
def test_an_untouched_record_is_the_same_bytes(read_bytes, shape, extension):
    odd = book(1, "Cancio\u0301n & co", leader="00000nam#a2200000#i#4500")
    [record] = read_bytes(export(shape, [odd]))
    assert encoded(record, extension).data.rstrip(b"\n") == SHAPES[shape][0](odd, 1).rstrip(b"\n")


@pytest.mark.parametrize(("shape", "extension"), [("marcxml", ".xml"), ("mrk", ".mrk")])
def test_a_changed_text_record_keeps_its_other_lines(read_bytes, shape, extension):
    [record] = read_bytes(export(shape, [book(1, "Cancio\u0301n", leader="00000nam#a2200000#i#4500")]))
    before, after = (encoded(each, extension).data.decode().splitlines() for each in (record, with_media(record)))
    assert [line for line in after if line in before] == before
    assert "sin mediación" in "".join(line for line in after if line not in before)


@pytest.mark.parametrize(
    ("title", "code", "new_title", "new_code", "media"),
    [
        ("Ni\u0303no".encode(), "a", "Ni\u0303no".encode(), "a", "sin mediación".encode()),
        (b"Ni\xe4no", " ", b"Ni\xe4no", " ", b"sin mediaci\xe2on"),
        (b"Boy", " ", b"Boy", " ", b"sin mediaci\xe2on"),
        ("Niño".encode(), " ", "Niño".encode(), "a", "sin mediación".encode()),
        (b"Ni\xe4no", "a", "Niño".encode(), "a", "sin mediación".encode()),
        (b"Canci\xf3n", " ", "Canción".encode(), "a", "sin mediación".encode()),
    ],
)
def test_encoding_and_leader_agree_and_other_fields_keep_their_bytes(
    read_bytes, title, code, new_title, new_code, media
):
    [record] = read_bytes(titled(title, code))
    expected = titled(new_title, new_code, ("337", b"  \x1fa" + media))
    assert encoded(with_media(record), ".mrc").data == expected
    assert encoded(with_media(unpack(pack(record))), ".mrc").data == expected


def test_marc8_gives_way_to_utf8_where_it_cannot_spell_the_new_field(read_bytes):
    [record] = read_bytes(titled(b"Ni\xe4no", " "))
    data = encoded(with_media(record, Field("337", "  ", (("a", "аудио"),))), ".mrc").data
    assert data == titled("Niño".encode(), "a", ("337", "  \x1faаудио".encode()))


@pytest.mark.parametrize("extension", SAME_SHAPE.values())
def test_unimarc_100_follows_the_encoding(read_bytes, extension):
    fields = [("100", b"  \x1fa20200101d2020    m  y0frey0103    ba"), ("200", b"1 \x1fa\xc2Et\xc2e")]
    [record] = read_bytes(raw_iso(fields, "00000nam0 2200000   450 "))
    [again] = read_bytes(as_file([with_media(record)], extension))
    assert (again.first("200").first("a"), again.first("337"), again.repairs) == ("Été", MEDIA, ())
    assert (again.leader[9], again.first("100").first("a")[26:30]) == (" ", "0103" if extension == ".mrc" else "50  ")


def test_a_field_tagged_ldr_is_not_written_as_a_second_leader(read_bytes):
    record = book(1, "Title", Field("LDR", data="00000nam"))
    assert content(read_bytes(as_file([record], ".xml"))[0]) == content(record)


def test_damage_is_not_written_out_again(read_bytes, tmp_path):
    with Writer(path := tmp_path / "out.mrc") as writer:
        for record in read_bytes(iso(book(1)) + b"\n99999" + iso(book(2))[5:]):
            writer.write(record)
    assert (path.read_bytes(), writer.count, writer.mended) == (iso(book(1)) + iso(book(2)), 2, 1)


@pytest.mark.parametrize("notes", [["x" * 9995], ["x" * 9000] * 12])
def test_too_long_for_iso2709_is_never_written_corrupt(tmp_path, notes):
    with Writer(path := tmp_path / "out.mrc") as writer:
        with pytest.raises(Unwritable, match=r"b1 cannot be written: .* ISO 2709 allows"):
            writer.write(book(1, "Long", *(Field("500", "  ", (("a", note),)) for note in notes)))
        writer.write(book(2))
    assert path.read_bytes() == iso(book(2))


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    (path := tmp_path / "out.xml").write_text("yesterday")
    with pytest.raises(KeyError), Writer(path) as writer:
        writer.write(book(1))
        raise KeyError
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.xml", "yesterday")]


def test_never_over_an_input(tmp_path):
    (path := tmp_path / "in.mrc").write_bytes(iso(book(1)))
    (link := tmp_path / "link.mrc").symlink_to(path)
    for inputs in ([link], [tmp_path]):
        with pytest.raises(Area0Error, match="is also an input"):
            Writer(path, inputs=inputs)


def test_the_extension_picks_the_shape(tmp_path):
    with Writer(path := tmp_path / "OUT.JSON.gz") as writer:
        writer.write(book(1))
    assert [(record.shape, content(record)) for record in entries(path)] == [("marcjson", content(book(1)))]
    with pytest.raises(Area0Error, match=r"Use \.mrc"):
        Writer(tmp_path / "out.txt")


@pytest.mark.parametrize("prefix", ["marc:", "m:"])
def test_a_prefix_from_the_source_is_never_left_undeclared(read_bytes, tmp_path, prefix):
    [record] = read_bytes(collection([xml(book(1), prefix)]))
    (path := tmp_path / "out.xml").write_bytes(as_file([record, with_media(record)], ".xml"))
    assert [len(each.fields) for each in pymarc.parse_xml_to_array(str(path), strict=True)] == [4, 5]


def test_a_stored_record_is_whole_and_has_no_place(read_bytes):
    first, second = read_bytes(titled(b"Ni\xe4no\x07", "a") * 2)
    again = unpack(pack(first))
    assert (content(again), again.repairs) == (content(first), first.repairs)
    assert kinds(again) == ["encoding-label", "control-character"]
    assert pack(first) == pack(second)
    with pytest.raises(Area0Error, match="newer version"):
        unpack(b"\x03" + pack(first)[1:])


@pytest.mark.parametrize("to_unicode", [True, False])
def test_pymarc_records_in_and_out(to_unicode):
    record = from_pymarc(pymarc.Record(titled(b"Ni\xe4no", " "), to_unicode=to_unicode))
    assert (record.first("245").first("a"), record.repairs) == ("Niño", ())
    assert to_pymarc(book(1)).as_marc() == iso(book(1))
