"""Which subfields feed which of Solr's searched fields and headings. Only what patrons may see is listed."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from qa.marc.description import linked_tag, name_in, topic_in
from qa.marc.description_numbers import isbn13, issn, lccn, oclc, plain
from qa.marc.record import Record
from qa.solr.documents_keys import respelt

LONGEST_HEADING = 300
NAMES = {"marc21": "100 110 111 700 710 711", "unimarc": "700 701 702 710 711 712 720 721 722"}
TOPICS = {"marc21": "600 610 611 630 647 648 650 651 689", "unimarc": "600 601 602 604 605 606 607 610"}

# What makes the pieces of a Solr field's value from the text of a MARC field, and what turns each piece into a value.
# Without the second, the pieces are words and are joined.
_Reader = tuple[Callable[[str], Sequence[str]], Callable[[str], str] | None]
_Routes = dict[str, tuple[tuple[str, Callable[[str], Sequence[str]], Callable[[str], str] | None], ...]]


def _subfields(codes: str) -> Callable[[str], list[str]]:
    return re.compile(f"\x1f[{codes}]([^\x1f]*)").findall


def _words(codes: str) -> _Reader:
    return _subfields(codes), None


def _numbers(codes: str, form: Callable[[str], str] = plain) -> _Reader:
    return _subfields(codes), form


def _plain_issn(text: str) -> str:
    return plain(issn(text))


def _routes(*rows: tuple[str, str, _Reader]) -> _Routes:
    routes: _Routes = {}
    for target, tags, reader in rows:
        for tag in tags.split():
            routes[tag] = (*routes.get(tag, ()), (target, *reader))
    return routes


_MARC21 = (
    ("names", NAMES["marc21"], _words("abcdqn")),
    ("titles", "130 210 222 240 242 246 247 440 490 730 740 830", _words("abnp")),
    ("titles", "505 700 710 711 773 774 777 800 810 811", _words("t")),
    ("titles", "249", _words("a")),  # German libraries' further titles of a collection
    ("subjects", TOPICS["marc21"] + " 653 655", _words("abcdqtvxyz")),
    ("text", "245", _words("c")),
    ("text", "028 250 260 264 500 501 502 508 511 518 520 586", _words("ab")),
    ("text", "505", _words("ar")),
    ("text", "024 086 380 538 774 777", _words("a")),
    ("text", "020", _words("q")),
    ("text", "340", _words("an")),
    ("text", "344 346", _words("abgh")),
    ("text", "347 546", _words("b")),
    ("text", "753", _words("ac")),
)
_MARC21_CODED = (
    ("number", "020", _numbers("az", isbn13)),
    ("number", "776", _numbers("z", isbn13)),
    ("number", "022", _numbers("az", issn)),
    ("other_number", "022", _numbers("lmy", _plain_issn)),
    ("other_number", "023", _numbers("ayz", _plain_issn)),
    ("other_number", "440 490 730 800 810 811 830", _numbers("x", _plain_issn)),
    ("other_number", "760 762 765 767 770 772 773 774 775 776 777 780 785 787", _numbers("x", _plain_issn)),
    ("other_number", "010", _numbers("az", lccn)),
    ("other_number", "035", _numbers("az", oclc)),
    ("other_number", "015 017 019 024 027 028 088", _numbers("az")),
)
_UNIMARC = (
    ("names", NAMES["unimarc"], _words("abcdf")),
    ("titles", "225 500 510 512 517 530 532 540 541", _words("aehi")),
    ("titles", "200", _words("cd")),
    ("titles", "410 423 461 462 463 464 481 482", _words("t")),
    ("subjects", TOPICS["unimarc"] + " 608", _words("abcftjxyz")),
    ("text", "200", _words("fg")),
    ("text", "205 210 214 300 307 323 327 328 330 336 337", _words("ac")),
    ("text", "071 073", _words("ab")),
    ("text", "010", _words("b")),
    ("number", "010", _numbers("az", isbn13)),
    ("number", "011", _numbers("az", issn)),
    ("other_number", "011", _numbers("fgy", _plain_issn)),
    ("other_number", "225 410 411 421 422 430 440 451 452 461", _numbers("x", _plain_issn)),
    ("other_number", "035", _numbers("az", oclc)),
    ("other_number", "013 016 017 071 072 073", _numbers("az")),
    ("other_number", "020 021", _numbers("bz")),
)
_ROUTES = {"marc21": _routes(*_MARC21, *_MARC21_CODED) | {"880": ()}, "unimarc": _routes(*_UNIMARC)}
# The extent or 245 $h of a book or map would only add "pages" and "online resource" to most of a catalogue.
_WITH_EXTENT = {
    "marc21": _ROUTES["marc21"] | _routes(("text", "300", _words("ae")), ("text", "245", _words("ch"))),
    "unimarc": _ROUTES["unimarc"] | _routes(("text", "215", _words("ae"))),
}
_PLAYED = frozenset("gijlmo")  # Leader/06
_OTHER_SCRIPT = _routes(*_MARC21, ("titles", "245", _words("abnp")))
_UNIMARC_TITLE = _subfields("aehi")
_HEADING_FIELDS = {
    format: dict.fromkeys(NAMES[format].split(), "name_heading")
    | dict.fromkeys(TOPICS[format].split(), "subject_heading")
    for format in NAMES
}


def searched_fields(record: Record) -> dict[str, Any]:
    """Subfields are picked out of each field's text. Making a Field of each would take twice as long."""
    routes = (_WITH_EXTENT if record.leader[6:7] in _PLAYED else _ROUTES)[record.format]
    headings, unimarc = _HEADING_FIELDS[record.format], record.format == "unimarc"
    found: dict[str, list[str]] = defaultdict(list)
    for tag, body in record.texts(routes):
        for target, subfields, form in _OTHER_SCRIPT.get(linked_tag(body), ()) if tag == "880" else routes[tag]:
            if not (values := subfields(body)):
                continue
            if form:
                found[target] += filter(None, map(form, values))
            elif (words := " ".join(values)).isascii():
                found[target].append(words)
            else:
                found[target] += _spellings(words)
        if tag in headings:
            target = headings[tag]
            heading = name_in(tag, body, unimarc) if target == "name_heading" else topic_in(body, unimarc)
            if heading.strip("<>"):
                found[target].append(heading[:LONGEST_HEADING])
    if unimarc:  # which repeats a field for its other script
        for _, body in record.texts(("200",))[1:]:
            found["titles"] += _spellings(" ".join(_UNIMARC_TITLE(body)))
    elif number := _own_oclc(record):
        found["other_number"].append(number)
    return found


def _spellings(words: str) -> Iterator[str]:
    return filter(None, (words, respelt(words)))


def _own_oclc(record: Record) -> str:
    number = record.control("001")
    return oclc(f"(OCoLC){number}" if record.control("003").strip().lower() == "ocolc" else number)
