"""Holdings records that follow their bibliographic record."""

import pytest

from qa.errors import Area0Error
from qa.marc import holdings, reader
from qa.marc.reader import batches, entries, parse
from qa.marc.stored import pack, unpack
from tests.records import as_file, leader, record


def title(id, *lines):
    return record(f"=001  {id}", *lines, r"=245  00$aTides")


def held(id, *lines, status="n"):
    return record(f"=LDR  {leader('y', ' ', status)}", f"=001  {id}", *lines, r"=852  \\$bMAIN")


def saved(folder, records, extension=".mrc"):
    path = folder / f"export{extension}"
    path.write_bytes(as_file(records, extension))
    return path


def owners(read):
    return [(entry.control("001"), [each.control("001") for each in entry.holdings]) for entry in read]


@pytest.mark.parametrize("extension", [".mrc", ".xml", ".json", ".mrk"])
@pytest.mark.parametrize("size", [1, 2, 3, 100])
def test_no_batch_parts_a_record_from_its_holdings(tmp_path, extension, size):
    path = saved(
        tmp_path, [held("h0"), title("a"), held("h1"), held("h2"), title("b"), title("c"), held("h3")], extension
    )
    read = [entry for batch in batches(path, size=size) for entry in parse(batch)]
    assert owners(read) == [
        ("h0", []),
        ("a", ["h1", "h2"]),
        ("h1", []),
        ("h2", []),
        ("b", []),
        ("c", ["h3"]),
        ("h3", []),
    ]
    assert [entry.place.number for entry in read] == list(range(1, 8))


@pytest.mark.parametrize(
    ("following", "belongs"),
    [
        (held("h", "=004  a"), True),
        (held("h", "=004  old7"), True),
        (held("a", "=004  stale"), True),
        (held("h", "=004  another"), False),
        (held("h", "=004  a", status="d"), False),
    ],
)
def test_holdings_of_another_record_and_deleted_ones_are_not_its_own(tmp_path, following, belongs):
    first, _ = entries(saved(tmp_path, [title("a", r"=035  \\$a(Ours)old7"), following]))
    assert bool(first.holdings) == belongs


def test_holdings_after_an_unreadable_record_go_to_no_other(tmp_path):
    path = tmp_path / "export.xml"
    whole = as_file([title("a"), title("b"), held("h")], ".xml")
    path.write_bytes(whole.replace(b'<controlfield tag="001">b', b"<controlfield>b"))
    first, damaged, _ = entries(path)
    assert (first.holdings, damaged.place.number) == ((), 2)


def test_a_file_of_nothing_but_holdings_is_still_cut_into_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "MOST_HOLDINGS", 3)
    monkeypatch.setattr(holdings, "MOST_HOLDINGS", 3)
    path = saved(tmp_path, [title("a"), *(held(f"h{number}") for number in range(11))])
    cut = list(batches(path, size=2))
    assert [len(batch.pieces) for batch in cut] == [5, 5, 2]
    assert owners(parse(cut[0]))[0] == ("a", ["h0", "h1", "h2"])


def test_a_stored_record_keeps_its_holdings_and_one_without_keeps_the_first_format(tmp_path):
    first, _, second = entries(saved(tmp_path, [title("a"), held("h", "=007  he"), title("b")]))
    assert [each.control("007") for each in unpack(pack(first)).holdings] == ["he"]
    assert pack(second)[:1] == b"\x01"
    with pytest.raises(Area0Error, match="damaged"):
        unpack(pack(first)[:-5])
    with pytest.raises(Area0Error, match="newer version"):
        unpack(b"\x03" + pack(first)[1:])


def test_penn_states_holdings_all_find_their_records(shared):
    assert sum(len(entry.holdings) for entry in entries(shared / "records/catalogues/penn-state.mrc")) == 171
