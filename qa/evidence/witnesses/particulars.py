"""The words that mark an item more finely than its carrier: its edition, characteristics, notes and form headings."""

import re
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Literal, NamedTuple

from qa.evidence.marks import RIVAL_FAMILIES, STATED, family_of, mark_claim
from qa.evidence.model import Spot, Testimony
from qa.evidence.witness import Hearing, Local, Reading, Witness
from qa.evidence.words import Phrases, folded, word_lists
from qa.marc.record import Field, Format

_Manner = Literal["statement", "extent", "heading", "subject", "opening", "thesis"]
_Found = tuple[tuple[str, str], ...]
_Words = tuple[tuple[str, str], ...]

_TOKEN = re.compile(r"[^\W\d_]+|\d+|[+;]")
_SENTENCE = re.compile(r";|(?<=\w{4})\. ")
_NOT_PRINTED = "gijmor"
# Everyday words, which mark an item only as its heading or as what its extent counts.
_FORMS = {
    *("thesis", "newspaper", "press", "audiobook", "software", "score", "picture-book"),
    *("game", "jigsaw", "toy", "kit", "poster", "postcard", "photograph"),
}
# A subject is not a form, but LCSH gives these headings to the things themselves.
_AS_SUBJECT = {mark: mark for mark in ("large-print", "board-book", "audiobook", "tabletop-game", "jigsaw", "wordless")}
_AS_SUBJECT["comic"] = "about-comics"
# Words that mark an item only where they are the whole of a statement, or all that follows an ISBN.
_ALONE = {"4k": "uhd-blu-ray", "board": "board-book", "switch": "nintendo-switch"}
_BARE = re.compile(r"^[\dx-]+ |\W")
_BAND = re.compile(r"\bbd\. ?(?=\d)|(?<=[\d.]) ?bd\.(?! ?bk)")  # a German volume, and no Blu-ray disc
_FOR = ("for", "the", "para", "pour", "fur", "per", "la", "le", "die")  # "For the Nintendo Switch."
_SIZES = ("small-disc", "large-disc")


class Place(NamedTuple):
    """`kinds` are the Leader/06 values for which it is read, where not all."""

    subfields: str
    manner: _Manner = "statement"
    weight: float = STATED
    kinds: str = ""


PLACES = {
    "marc21": {
        "020": Place("aq", weight=1),
        "245": Place("h", "heading"),
        "250": Place("ab"),
        "300": Place("abcef", "extent"),
        "340": Place("abln"),
        "344": Place("cd", kinds=_NOT_PRINTED),
        "346": Place("a"),
        "347": Place("b", kinds=_NOT_PRINTED + "a"),
        "380": Place("a", "heading", 1),
        "500": Place("a", "opening", 1, _NOT_PRINTED),
        "502": Place("a", "thesis"),
        "511": Place("a", weight=1, kinds="i"),
        "538": Place("a", kinds=_NOT_PRINTED),
        "600": Place("v", "subject", 1, "a"),
        "650": Place("v", "subject", 1),
        "651": Place("v", "subject", 1, "a"),
        "655": Place("av", "heading", 1),
        "753": Place("ac"),
    },
    "unimarc": {
        "010": Place("b", weight=1),
        "200": Place("b", "heading"),
        "205": Place("ab"),
        "215": Place("acde", "extent"),
        "300": Place("a", "opening", 1, _NOT_PRINTED),
        "307": Place("a", weight=1),
        "328": Place("a", "thesis"),
        "337": Place("a", kinds=_NOT_PRINTED),
        "606": Place("j", "subject", 1),
        "608": Place("aj", "heading", 1),
    },
}


@lru_cache(maxsize=16)
def _phrases(own: _Words) -> Phrases:
    spaced = ((mark, " ".join(re.findall(r"[^\W\d_]+(?:\(\w+\))?|\d+", folded(phrase)))) for mark, phrase in own)
    return Phrases([*spaced, *((mark, phrases) for _, mark, phrases in word_lists("marks"))])


def _in_statement(text: str, phrases: Phrases) -> Iterator[tuple[str, bool]]:
    """Each mark, and whether it is the first word. "Will not play on a DVD player" marks nothing."""
    any_yet = False
    for sentence in _SENTENCE.split(text):
        words = _TOKEN.findall(sentence)
        for start, _, (mark, *_) in phrases.found_in(words):
            if mark == "denial" or (mark == "aside" and any_yet):
                break
            if mark not in ("aside", "about", "look-alike"):
                leads = all(word.isdigit() or (word in _FOR and family_of(mark) == "console") for word in words[:start])
                yield mark, not any_yet and text.startswith(sentence) and leads
                any_yet = True


def _in_heading(text: str, phrases: Phrases) -> list[str]:
    """The form begins or ends it: "Superhero comics", "Cómics de humor". "Comics criticism" is another form."""
    words = _TOKEN.findall(text.partition("(")[0]) or _TOKEN.findall(text)
    found = [(start, end, names[0]) for start, end, names in phrases.found_in(words)]
    if any(mark == "about" for _, _, mark in found):
        return []
    marks = [mark for start, end, mark in found if start == 0 or end == len(words) or mark not in _FORMS]
    if len(words) > 1 and words[0] == "comic" and found[:1] == [(0, 1, "comic")] and words[1] not in ("de", "d"):
        marks.remove("comic")  # the English adjective
    return [mark for mark in marks if mark not in ("denial", "aside", "look-alike")]


@lru_cache(maxsize=8192)
def _marks_in(text: str, code: str, manner: _Manner, own: _Words) -> tuple[str, ...]:
    phrases, text = _phrases(own), _BAND.sub(" ", folded(text)).strip()
    words = _TOKEN.findall(text)
    anywhere = phrases.found_in(words)
    if manner == "subject" and code == "a":
        whole = [names[0] for start, end, names in anywhere if end - start == len(words)]
        return tuple([_AS_SUBJECT[mark] for mark in whole if mark in _AS_SUBJECT])
    if manner not in ("heading", "subject") and (mark := _ALONE.get(_BARE.sub("", text))):
        return (mark,)
    if not anywhere:
        return ()
    if manner in ("heading", "subject"):
        # A heading's parentheses qualify its name; a designation's, as in [videorecording (DVD)], the item.
        return tuple(_in_heading(text.replace("(", " ") if code in "hb" else text, phrases))
    found = list(_in_statement(text, phrases))
    if manner == "opening":
        return tuple(mark for mark, first in found if first and mark not in _FORMS)
    counted = manner == "extent" and code == "a"
    return tuple(mark for mark, first in found if mark not in _FORMS or (counted and first))


def _clue(place: Place, kind: str, own: _Words, field: Field) -> _Found | None:
    """Each mark, and its subfield."""
    if place.manner == "thesis":
        found = _phrases(own).found_in(_TOKEN.findall(folded(field.first("a")))[:4])
        return None if any(names[0] == "denial" for _, _, names in found) else (("thesis", "a"),)
    marks: dict[tuple[str, bool], str] = {}
    subfields = field.subfields[-1:] if place.manner == "subject" else field.subfields  # "Newspapers -- Indexes"
    added = False
    for code, text in subfields:
        added = place.manner == "extent" and (added or code == "e")
        main, _, more = text.partition("+") if place.manner == "extent" else (text, "", "")
        for part, beside in ((main, added), (more, True)):
            for mark in _marks_in(part, "e" if beside else code, place.manner, own) if part else ():
                if mark not in _SIZES or (kind in "gij" and not beside):
                    marks.setdefault((mark, beside), "e" if beside else code)
    if field.tag == "020" and kind == "m":
        marks["isbn", False] = "a"
    return tuple(sorted((mark, code) for (mark, _), code in marks.items())) if marks else None


def _reads(format: Format, kind: str, local: Local) -> dict[str, Reading]:
    readings = {}
    for tag, place in PLACES[format].items():
        if kind in (place.kinds or kind):
            clue = partial(_clue, place, kind, local.words)
            numberless = kind not in _NOT_PRINTED or place.manner == "thesis" or tag in ("010", "020")
            alone = "a" if tag in ("650", "606") else ""
            readings[tag] = Reading(
                clue, place.subfields, alone=alone, roughly=numberless and not local.words, once=True
            )
    if "020" in readings:
        readings["020"] = readings["020"]._replace(clue=partial(_of_its_own_isbn, readings["020"]), present="z")
    return readings


def _of_its_own_isbn(reading: Reading, field: Field) -> object:
    """A number in $z alone is another edition's."""
    return reading.clue(field) if field.values("a") or not field.values("z") else None


def _heard(hearing: Hearing) -> Testimony:
    claims = []
    for tag, _, found in hearing.found:
        place = PLACES[hearing.format][tag]
        for mark, code in found:
            counts_already = place.manner == "extent" or tag in ("245", "200")  # its carrier has had its vote
            kind = "" if counts_already and family_of(mark) in RIVAL_FAMILIES else hearing.kind
            beside = place.manner == "extent" and code == "e"
            claim = mark_claim("hint", Spot(tag, subfield=code), mark, place.weight, "" if beside else kind)
            claims.append(claim._replace(accompanying=beside))
    return Testimony(tuple(dict.fromkeys(claims)))


WITNESS = Witness("particulars", _reads, _heard, order=42)
