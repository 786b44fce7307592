"""The shortcuts that make checking fast never change a result."""

from hypothesis import given
from hypothesis import strategies as st

from qa.enrich.checker import Checker
from qa.evidence.clues import clues_in_fields, clues_of
from qa.evidence.tables import DATA, rows
from qa.evidence.words import mentions, units, words_of
from qa.marc.reader import entries
from qa.marc.record import Field, Record
from qa.marc.stored import pack, unpack
from qa.rules.profile import load_profile
from qa.vocab.terms import keys
from tests.records import leader


def test_remembered_clues_and_verdicts_equal_fresh_ones_on_real_records(shared):
    files = [path for path in sorted(shared.glob("records/*/*")) if "gpo-" not in path.name or "ohio" in path.name]
    profile = load_profile()
    checker, first_with = Checker(profile), {}
    for record in entries(files):
        if isinstance(record, Record):
            clues = clues_in_fields(record)
            assert clues_of(record) == clues, record.place
            first_with.setdefault(clues, record)
            checker.verdict(record)
    assert len(first_with) > 500
    for record in first_with.values():
        assert checker.verdict(record).to_dict() == Checker(profile).verdict(record).to_dict(), record.place


WORDS = [
    "1",
    "11",
    "2",
    "01",
    "121",
    " ",
    " ",
    "+",
    ",",
    "(",
    ")",
    "p.",
    "leaf",
    "h.",
    "poster",
    "CD",
    "map",
    "microfiches",
    "é",
]
texts = st.lists(st.sampled_from([*WORDS, "txt", "n", "cr", "sd", "Música", "audio", "isbdcontent"]), max_size=6).map(
    " ".join
)
codes = st.text("acdefghmoqrsvz |é", max_size=3)
fields = st.one_of(
    st.builds(Field, st.sampled_from(["006", "007"]), data=st.builds(str.ljust, codes, st.sampled_from([1, 2, 18]))),
    st.builds(Field, st.just("008"), data=st.text("abfoqsv |é", min_size=38, max_size=41)),
    st.builds(
        Field,
        st.sampled_from(["040", "245", "300", "300", "336", "337", "338", "500", "533", "655", "856"]),
        st.sampled_from(["  ", "40", "41"]),
        st.lists(st.tuples(st.sampled_from("aabcehu23"), texts), min_size=1, max_size=3).map(tuple),
    ),
)


@given(st.lists(st.tuples(st.sampled_from("acegijkmoprt?"), st.lists(fields, min_size=1, max_size=8)), max_size=8))
def test_any_record_gives_the_same_clues_either_way_and_facets_that_hang_together(drafts):
    checker = Checker(load_profile())
    for kind, found in drafts:
        record = unpack(pack(Record(leader(kind), sorted(found, key=lambda field: field.tag))))
        assert clues_of(record) == clues_in_fields(record)
        facets = checker.verdict(record).facets
        for aspect in ("content", "media"):
            assert set(getattr(facets, aspect)) <= {getattr(part, aspect) for part in facets.parts} & set(keys(aspect))
        assert set(facets.carrier) <= {code for part in facets.parts for code in part.carrier}


def test_the_tables_name_only_known_codes_and_units():
    groups = {row["group"]: row["codes"].split() for row in rows(DATA / "groups.tsv")}
    for row in rows(DATA / "codes.tsv") + rows(DATA / "units.tsv"):
        for aspect in ("content", "media", "carrier"):
            assert {
                code for word in row[aspect].removeprefix("any ").split() for code in groups.get(word, [word])
            } <= set(keys(aspect)), row
    for path in (DATA / "words").iterdir():
        for row in rows(path):
            assert row["unit"] in units(), path
            for phrase in row["words"].replace("(", "").replace(")", "").split(","):
                assert len(mentions(words_of(phrase), "a")) == 1, (path.name, phrase)
                assert all(word.isalpha() or word.isdigit() for word in phrase.split()), "a text is never split so"
