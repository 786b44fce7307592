from unicodedata import normalize

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qa.marc.apply import apply, with_added
from qa.marc.edits import AddField
from qa.marc.record import Field, Record, Unreadable
from qa.marc.shapes.directory import sound_tags
from qa.marc.stored import pack, unpack
from tests.fixtures.exports import SHAPES, book, collection, content, export, raw_iso, xml
from tests.records import as_file

EXTENSIONS = [".mrc", ".xml", ".json", ".jsonl", ".mrk"]
WORDS = ["a", "Zé", " ", "&", "&amp;", "<b>", "]]>", '"', "'", "\\", "{", "}", "{acute}", "#", "^", "=", "中", "𝄞", "ǭ"]


def records(*more_words):
    text = st.lists(st.sampled_from([*WORDS, *more_words]), max_size=5).map("".join)
    subfields = st.lists(st.tuples(st.sampled_from("abz028"), text), min_size=1, max_size=3).map(tuple)
    field = st.builds(
        Field,
        st.sampled_from(["020", "337", "500", "999"]),
        st.sampled_from(["  ", "1 ", " 7"]),
        subfields,
        st.just(""),
    )
    record = st.builds(lambda title, more: book(1, title, *more), text, st.lists(field, max_size=3))
    return st.lists(record, min_size=1, max_size=3)


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=25)
@given(written=records())
def test_round_trip_through_each_shape_and_the_store(read_bytes, shape, written):
    read = read_bytes(export(shape, written))
    assert [(content(record), record.repairs) for record in read] == [(content(record), ()) for record in written]
    assert [content(unpack(pack(record))) for record in read + written] == list(map(content, written)) * 2


@given(written=records("$", "$$", "|"), route=st.lists(st.sampled_from(EXTENSIONS), min_size=2, max_size=4))
def test_any_route_through_the_writers_changes_nothing(read_bytes, written, route):
    read = written
    for extension in route:
        read = read_bytes(as_file(read, extension))
    assert list(map(content, read)) == list(map(content, written))


@pytest.mark.parametrize("shape", ["iso2709", "marcxml"])
@settings(max_examples=40)
@given(
    written=records(),
    tag=st.sampled_from(["010", "337", "987", "999"]),
    indicators=st.sampled_from(["  ", "  ", "#1"]),
    text=st.sampled_from(["book", "book", "é", "a\tb"]),
)
def test_a_field_added_without_decoding_is_written_as_any_other(read_bytes, shape, written, tag, indicators, text):
    new = Field(tag, indicators, (("a", text), ("2", "area0")))
    for record in read_bytes(export(shape, written)):
        quickly, plainly = with_added(record, new), apply(record, [AddField(new)])
        assert quickly.all_fields() == plainly.all_fields()
        assert [as_file([quickly], each) for each in EXTENSIONS] == [as_file([plainly], each) for each in EXTENSIONS]


@given(title=st.text(st.characters(min_codepoint=0x20, exclude_categories=["Cc", "Cs", "Cn"])))
def test_any_text_comes_out_in_nfc(read_bytes, title):
    for shape in ("iso2709", "marcxml", "mrk"):
        assert read_bytes(export(shape, [book(1, title)]))[0].first("245").first("a") == normalize("NFC", title)


JUNK = st.binary(max_size=6) | st.sampled_from(
    [b"\x1d", b"\x1e", b"<", b"<!--", b"</record>", b'"', b"{", b"}", b"]", b"\n"]
)


def damaged(draw, data, first=0, spare=0):
    start = draw(st.integers(first, len(data) - spare))
    end = min(start + draw(st.sampled_from([0, 1, 5, 40, 10_000])), len(data) - spare)
    return data[:start] + draw(JUNK) + data[end:]


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=150)
@given(data=st.data())
def test_damage_to_one_record_never_costs_another(read_bytes, shape, data):
    one, whole = SHAPES[shape]
    parts = [one(book(number), number) for number in (1, 2, 3)]
    # In the line shapes, the line ends and the first line are what tells one record from the next.
    in_lines = shape in ("mrk", "aleph", "symphony")
    parts[1] = damaged(data.draw, parts[1], *((parts[1].index(b"\n"), 1) if in_lines else ()))
    first, *middle, last = read_bytes(whole(parts))
    assert (content(first), content(last)) == (content(book(1)), content(book(3)))
    assert not any(isinstance(entry, Unreadable) and entry.truncated for entry in middle)


@settings(max_examples=300)
@given(data=st.data())
def test_the_shortcut_for_plain_xml_agrees_with_the_parser(read_bytes, data):
    source = damaged(data.draw, xml(book(1, "R & D")), len("<record>\n"), len("</record>"))
    with_comment = source.replace(b"<record>", b"<record><!---->", 1)
    quick, parsed = (read_bytes(collection([each]))[0] for each in (source, with_comment))
    assert type(quick) is type(parsed)
    if isinstance(quick, Record):
        assert (content(quick), quick.repairs) == (content(parsed), parsed.repairs)


@settings(max_examples=200)
@given(data=st.data())
def test_the_text_of_a_field_is_that_of_the_decoded_field(read_bytes, data):
    words = st.sampled_from([b"a", b" ", "é".encode(), "e\u0301".encode(), b"\xe2e", b"\t", b"\x1fb", b"\x1f\xc3\xa9"])
    bodies = st.lists(words, max_size=5).map(lambda chosen: b"10\x1fa" + b"".join(chosen))
    (read,) = read_bytes(raw_iso([("001", b"1"), *((tag, data.draw(bodies)) for tag in ("245", "500", "500"))]))
    decoded = Record(read.leader, read.all_fields())
    assert read.texts({"001", "500"}) == decoded.texts({"001", "500"})
    assert (read.text("245"), read.text("246")) == (decoded.text("245"), "")


@given(lengths=st.lists(st.integers(0, 9998), min_size=2, max_size=9), data=st.data())
def test_the_quick_directory_check_sees_any_wrong_digit(lengths, data):
    bodies = [b"x" * length for length in lengths]
    record = raw_iso([("500", body) for body in bodies])
    head = record.partition(b"\x1e")[0]
    assert sound_tags(head, bodies, len(record)) == ("500",) * len(bodies)
    at = 24 + 12 * data.draw(st.integers(0, len(bodies) - 1)) + data.draw(st.integers(3, 11))
    wrong = b"%d" % ((int(head[at : at + 1]) + data.draw(st.integers(1, 9))) % 10)
    assert sound_tags(head[:at] + wrong + head[at + 1 :], bodies, len(record)) == ()
