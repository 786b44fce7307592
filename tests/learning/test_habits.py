"""Item types and habits in a profile, and the limits of their say."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qa.errors import Area0Error
from qa.evidence.gather import gather
from qa.evidence.knowledge import Habit, ItemType, Knowledge
from qa.evidence.model import ASPECTS
from qa.evidence.witness import Local
from qa.rules.profile import load_profile
from qa.vocab.marc_codes import media_of_carrier
from tests.learning.catalogue import AS_SHEET, BOOK, LEAF, checker, title, typed
from tests.records import fixed, leader
from tests.rules.judging import rda

BOUND = """
[[habits]]
when = { "Leader/06" = "a", "300$a" = "leaf" }
carrier = "volume"
records = 212
of = 220
examples = ["b17"]
"""


def test_a_habit_decides_a_doubt_is_cited_and_makes_no_fix_safe(tmp_path):
    ours, leaf = checker(tmp_path, BOUND), title("a", *LEAF)
    assert checker().check(leaf).carrier == ("nb",)
    (value,) = ours.explain(leaf).outcome.carrier
    assert (value.code, value.confidence) == ("nc", "medium")
    cited = "habit 1 of the profile, for Leader/06 a, 300 $a leaf: so recorded in 212 of 220 records, such as b17"
    assert cited in [claim.says.en for claim in value.support]
    assert not [edit for f in ours.check(leaf).findings if f.safe for edit in f.edits if edit.field.tag == "338"]
    assert ours.check(title("a", *LEAF, rda("txt", "n"))).carrier == ("nc",)


def test_a_habit_leaves_alone_what_is_recorded_sure_or_ruled_out(tmp_path):
    recorded = title("a", *LEAF, AS_SHEET)
    ours, plain = checker(tmp_path, BOUND).check(recorded), checker().check(recorded)
    assert (ours.carrier, ours.confidence, ours.findings) == (("nb",), plain.confidence, plain.findings)
    always = '[[habits]]\nwhen = { "Leader/06" = "a" }\n'
    assert checker(tmp_path, always + 'carrier = "sheet"').check(title("a", *BOOK)).carrier == ("nc",)
    assert checker(tmp_path, always + 'content = "cri"').check(title("a", *LEAF)).content == ("txt",)


def test_an_items_own_type_comes_before_a_habit(tmp_path):
    ours = checker(tmp_path, BOUND + '[item_types."942$c"]\nFLYER = { carrier = "sheet" }')
    assert ours.check(title("a", *LEAF, typed("FLYER"))).carrier == ("nb",)


CONTENTS = st.sampled_from(["txt", "sti", "cri", "crd", "tdi", "prm", "spw", "cop"])
CARRIERS = st.sampled_from(["nc", "nb", "cr", "cd", "vd", "vf", "sd", "he"])
EXTENTS = [
    "120 pages",
    "1 leaf",
    "1 map",
    "1 CD",
    "1 DVD",
    "1 videodisc",
    "1 online resource",
    "2 microfiches",
    "1 zork",
]


@given(
    kind=st.sampled_from("aegijkm"),
    lines=st.tuples(
        st.sampled_from([fixed(), fixed(p23="o", p29="o"), fixed(p23="q", p29="q"), ""]),
        st.sampled_from(["", "=007  cr", "=007  vd", "=007  aj", "=007  sd"]),
        st.sampled_from(["", *(rf"=300  \\$a{extent}" for extent in EXTENTS)]),
    ),
    content=CONTENTS,
    carrier=CARRIERS,
    as_habit=st.booleans(),
)
def test_what_a_library_knows_never_changes_a_sure_value_nor_makes_one_sure(kind, lines, content, carrier, as_habit):
    marc, when = title("a", f"=LDR  {leader(kind)}", *lines, typed("X")), (("Leader/06", kind),)
    knowledge = Knowledge({"942$c": {"X": ItemType((content,), (media_of_carrier(carrier),), (carrier,))}})
    if as_habit:
        knowledge = Knowledge(habits=(Habit("content", content, when), Habit("carrier", carrier, when)))
    alone, advised = gather(marc).inferred, gather(marc, local=Local(knowledge=knowledge)).inferred
    for aspect in ASPECTS:
        sure, now_sure = ({v.code for v in each.values(aspect) if v.confidence == "high"} for each in (alone, advised))
        assert now_sure <= sure <= set(advised.codes(aspect))


def test_a_profile_prevails_over_the_one_that_it_extends(tmp_path):
    (tmp_path / "learnt.toml").write_text(BOUND + '[item_types."942$c"]\nA = { media = "n" }\nB = { media = "n" }')
    own = 'extends = "learnt.toml"\n[item_types."942 $c"]\nb = { media = "vídeo" }' + BOUND.replace("volume", "card")
    knowledge = checker(tmp_path, own).profile.knowledge
    assert [knowledge.item_type("942$c", code).media for code in "AB"] == [("n",), ("v",)]
    assert [habit.code for habit in knowledge.habits] == ["no", "nc"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[item_types]\nBK = { media = "n" }', 'write \\[item_types."942\\$c"\\]'),
        ('[item_types."942$c"]\nBK = "book"', '"BK" of 942\\$c: it must be a table'),
        ('[item_types."942$c"]\nBK = { carier = "volume" }', 'Did you mean "carrier"'),
        ('[item_types."942$c"]\nBK = { carrier = "volme" }', 'Did you mean "volume"'),
        ('[item_types."942$c"]\nBK = { carrier = "other" }', "Give its code"),
        ('[item_types."942$c"]\nBK = { carrier = "volume", media = "video" }', "not of its media type"),
        ('[item_types."942$c"]\nBK = { subformat = "bluray" }', 'Did you mean "blu-ray"'),
        ('[item_types."942$c"]\nBK = {}\nbk = {}', "given twice"),
        ('[habits]\ncarrier = "volume"', "double brackets"),
        ('[[habits]]\ncarrier = "volume"', "Habit 1: say which records"),
        ('[[habits]]\nwhen = { extent = "leaf" }\ncarrier = "volume"', '"extent" names no place'),
        (BOUND + 'content = "text"', "one of content, media and carrier"),
        (BOUND.replace("212", '"many"'), "whole numbers"),
    ],
)
def test_a_slip_in_the_profile_is_named(tmp_path, text, message):
    (tmp_path / "ours.toml").write_text(text)
    with pytest.raises(Area0Error, match=f"ours.toml: .*{message}"):
        load_profile(tmp_path / "ours.toml")
