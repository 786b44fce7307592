"""`area0 learn`."""

import json
from zlib import crc32

import pytest

from qa.cli.learn_profile import profile_text
from qa.evidence.learning.lesson import learn
from qa.evidence.learning.sample import FOLDS
from qa.marc.settings import InputSettings
from qa.rules.profile import load_profile
from tests.learning.catalogue import (
    AS_BOOK,
    AS_SHEET,
    AS_VIDEODISC,
    BOOK,
    KOHA,
    LEAF,
    VIDEO,
    VIDEODISC,
    checker,
    holdings,
    title,
    titles,
    typed,
)
from tests.records import as_file, fixed, leader
from tests.rules.judging import rda

RECORDING = (f"=LDR  {leader('j')}", r"=007  sd\fsngnnmmned", r"=300  \\$a1 audio disc")
MAP = (f"=LDR  {leader('e')}", fixed(), r"=300  \\$a1 map", rda("cri", "n", "nb"))
CATALOGUE = [
    *titles("b", 30, *BOOK, AS_BOOK, typed("LLIB")),
    *titles("v", 20, *VIDEODISC, AS_VIDEODISC, typed("AV7")),
    title("slip", *BOOK, AS_BOOK, typed("AV7")),
    *titles("l", 30, *LEAF, AS_BOOK),
    title("sheet", *LEAF, AS_SHEET),
    *titles("rb", 6, *BOOK, AS_BOOK, typed("RES")),
    *titles("rv", 6, *VIDEODISC, AS_VIDEODISC, typed("RES")),
    *titles("rs", 6, *RECORDING, rda("prm", "s", "sd"), typed("RES")),
    *titles("old", 6, *RECORDING, typed("SO")),
    title("odd", *MAP, typed('A"\\\x7f.é')),
]


def lesson_of(records, settings=KOHA, likely=()):
    return learn(records, {}, load_profile().local(settings), likely)


def results(lesson):
    return {study.code.code: study.result for study in lesson.item_types}


@pytest.fixture(scope="module")
def lesson():
    return lesson_of(CATALOGUE)


def test_item_types_are_learnt_with_their_counts_and_exceptions(lesson):
    assert results(lesson) == {
        "LLIB": "learnt",
        "AV7": "learnt",
        "RES": "mixed",
        "SO": "suggested",
        'A"\\\x7f.É': "unclear",
    }
    video = next(study for study in lesson.item_types if study.code.code == "AV7")
    assert video.meaning[:3] == (("tdi",), ("v",), ("vd",))
    assert (video.meaning.tally[:2], video.exceptions) == ((20, 21), ("slip",))
    assert [id[0] for id in video.meaning.tally.examples] == ["v"] * 3


def test_a_habit_is_learnt_and_tested_on_other_records(lesson):
    (habit,) = lesson.habits
    assert habit[:4] == ("carrier", "nc", (("Leader/06", "a"), ("300 $a", "leaf")), "nb")
    assert habit.tally[:2] == (30, 31)
    assert lesson.test == (101, 30, 1)


def test_a_record_is_never_tested_on_what_was_learnt_from_it():
    ids = [id for number in range(60) if not crc32((id := f"l{number}").encode()) % FOLDS]
    lesson = lesson_of([title(id, *LEAF, AS_BOOK) for id in ids])
    assert (len(lesson.habits), lesson.test) == (1, (len(ids),) * 3)


@pytest.mark.parametrize("lang", ["en", "es"])
def test_the_profile_reads_back_as_it_was_learnt(lesson, tmp_path, lang):
    text = profile_text(lesson, "rda", lang)
    ours = checker(tmp_path, text, InputSettings())
    assert ours.profile.required == ("336", "337", "338")
    assert ours.profile.knowledge.habits == tuple(lesson.habits)
    adopted = {study.code.code: study.meaning for study in lesson.item_types if study.is_adopted}
    assert ours.profile.knowledge.item_types == {"942$c": adopted}
    assert ours.check(title("new", *VIDEO, typed("AV7"))).format == ("video-disc",)
    accepted = checker(
        tmp_path, "\n".join(line[1:] if line[1:2].strip() and line[0] == "#" else line for line in text.split("\n"))
    )
    assert accepted.profile.knowledge.item_type("942$c", "SO").carrier == ("sd",)


def test_a_meaning_that_older_records_belie_is_not_learnt():
    records = [*titles("b", 20, *BOOK, AS_BOOK, typed("MX")), *titles("s", 8, *RECORDING, typed("MX"))]
    assert results(lesson_of(records)) == {"MX": "mixed"}


def test_a_disc_in_a_book_does_not_come_to_mean_book():
    assert results(lesson_of(titles("b", 20, *BOOK, AS_BOOK, typed("LLIB", "DISC"))))["DISC"] == "unclear"


def test_a_habit_seen_on_several_extents_is_not_stretched_to_another(tmp_path):
    page, poster = ((fixed(), rf"=300  \\$a1 {unit}") for unit in ("p.", "poster"))
    lesson = lesson_of([*titles("l", 20, *LEAF, AS_BOOK), *titles("p", 20, *page, AS_BOOK)])
    ours = checker(tmp_path, profile_text(lesson, "auto", "en"))
    assert [ours.check(title("a", *lines)).carrier for lines in (LEAF, page, poster)] == [("nc",), ("nc",), ("nb",)]


def test_a_habit_is_weighed_on_every_record_that_it_would_fit():
    digital = (f"=LDR  {leader('e')}", fixed(p29="s"), "=007  cr")
    data = titles("d", 20, *digital, r"=300  \\$a1 map", rda("crd", "c", "cr"))
    images = titles("i", 60, *digital, r"=300  \\$a1 online resource (1 map)", rda("cri", "c", "cr"))
    assert lesson_of(data).habits
    lesson = lesson_of(data + images)
    assert (lesson.habits, lesson.dropped) == ([], False)


def test_a_divided_practice_is_no_habit():
    assert not lesson_of([*titles("b", 30, *LEAF, AS_BOOK), *titles("s", 20, *LEAF, AS_SHEET)]).habits


def test_habits_that_fail_the_test_are_left_out():
    folds = {f"l{number}": crc32(f"l{number}".encode()) % FOLDS for number in range(200)}
    bound, loose = ([id for id in folds if folds[id] == fold] for fold in (0, 1))
    lesson = lesson_of(
        [title(id, *LEAF, AS_BOOK) for id in bound[:20]] + [title(id, *LEAF, AS_SHEET) for id in loose[:3]]
    )
    assert (lesson.dropped, lesson.habits, lesson.test) == (True, (), (23, 20, 20))


def test_a_habit_that_rests_on_holdings_reads_back(tmp_path):
    bound = titles("l", 20, *LEAF, AS_BOOK)
    for marc in bound:
        marc.holdings = (holdings("=007  ta"),)
    lesson = lesson_of([*bound, *titles("s", 20, *LEAF, AS_SHEET)])
    assert ("HLD 007", "ta") in lesson.habits[0].when
    assert checker(tmp_path, profile_text(lesson, "auto", "en")).profile.knowledge.habits == tuple(lesson.habits)


def meaning_of(records):
    return lesson_of(records).item_types[0].meaning[:3]


def test_a_type_for_a_medium_is_not_taken_to_mean_its_commonest_content():
    texts = titles("t", 60, fixed(p23="o"), rda("txt", "c", "cr"), typed("WEB"))
    films = titles("f", 3, *VIDEO, rda("tdi", "c", "cr"), typed("WEB"))
    assert meaning_of(texts) == (("txt",), ("c",), ("cr",))
    assert meaning_of(texts + films) == ((), ("c",), ("cr",))


def test_a_microform_on_the_record_of_the_print_is_still_a_microform():
    filmed = titles("m", 10, fixed(p23="a"), rda("txt", "h", "hd"), typed("MICROFORM"))
    assert meaning_of(filmed + titles("b", 10, *BOOK, AS_BOOK, typed("MICROFORM")))[1] == ("h",)


@pytest.mark.parametrize(("code", "media"), [("BK", ("n",)), ("7DAY", ("n", "v"))])
def test_a_few_videos_are_slips_under_a_type_named_for_books_and_a_second_use_of_any_other(code, media):
    records = [*titles("b", 95, *BOOK, AS_BOOK, typed(code)), *titles("v", 5, *VIDEODISC, AS_VIDEODISC, typed(code))]
    assert meaning_of(records)[1] == media


def test_item_types_are_looked_for_where_no_setting_names_them_but_flags_are_not_taken_for_them():
    flagged = [title(f"f{number}", *BOOK, AS_BOOK, rf"=999  ff$t{number % 2}") for number in range(20)]
    lesson = lesson_of([*CATALOGUE, *flagged], InputSettings(), ["942$c", "999$t"])
    assert (lesson.discovered, {study.code.place for study in lesson.item_types}) == (("942$c",), {"942$c"})


def test_the_command_writes_a_profile_that_explain_cites_and_evaluate_uses(area0, tmp_path):
    records = [*CATALOGUE, title("leaf", *LEAF), holdings()]
    (tmp_path / "export.mrc").write_bytes(as_file(records, ".mrc"))
    said = area0("learn", "export.mrc", "-o", "local.toml").stdout
    assert "Records read: 109. With 336-338: 101; without: 7; deleted or skipped: 1; unreadable: 0." in said
    assert "942$c seems to hold them" in said
    explained = area0("explain", "export.mrc", "leaf", "--profile", "local.toml").stdout
    assert "so recorded in 30 of 31 records" in " ".join(explained.split())
    evaluated = json.loads(area0("evaluate", "export.mrc", "--profile", "local.toml", "--json").stdout)
    assert (evaluated["records"], evaluated["agree"]) == (101, 100)


def test_a_profile_is_never_lost_and_a_second_lesson_keeps_the_first(tmp_path, monkeypatch, capsys):
    from qa.cli.learn import learn as command
    from qa.errors import Area0Error

    monkeypatch.chdir(tmp_path)
    (tmp_path / "export.mrc").write_bytes(as_file(CATALOGUE, ".mrc"))
    (tmp_path / "legacy.mrc").write_bytes(as_file(titles("b", 3, *BOOK), ".mrc"))
    (tmp_path / "new").mkdir()
    first, second = tmp_path / "ours.toml", tmp_path / "new" / "more.toml"
    first.write_text('[item_types."942$c"]\nAV7 = { media = "audio" }')
    with pytest.raises(Area0Error, match="--force"):
        command(["export.mrc"], first)
    with pytest.raises(Area0Error, match="nothing to learn"):
        command(["legacy.mrc"], second)
    command(["export.mrc"], second, profile="ours.toml", as_json=True)
    assert "AV7" not in [each["code"] for each in json.loads(capsys.readouterr().out)["item_types"]]
    assert [load_profile(second).knowledge.item_type("942$c", code).media for code in ("AV7", "LLIB")] == [
        ("s",),
        ("n",),
    ]
    with pytest.raises(Area0Error, match="one that it extends"):
        command(["export.mrc"], first, profile="new/more.toml", force=True)
