"""The names and subjects of a record, each of which leads to a search."""

from typing import NamedTuple

from qa.marc.description import bare, name, printable, topic_in
from qa.marc.record import Record
from qa.solr.documents_fields import NAMES, TOPICS

_NAMES = {format: tags.split() for format, tags in NAMES.items()}
_TOPICS = {format: frozenset(tags.split()) for format, tags in TOPICS.items()}
_GENRES = {"marc21": "655", "unimarc": "608"}


class Name(NamedTuple):
    heading: str
    role: str


def names(record: Record) -> list[Name]:
    unimarc = record.format == "unimarc"
    found: dict[str, Name] = {}
    for field in record.fields(*_NAMES[record.format]):
        roles = () if unimarc else field.values("j" if field.tag[1:] == "11" else "e")
        if heading := name(field, unimarc):
            found.setdefault(heading, Name(heading, ", ".join(bare(printable(role)) for role in roles)))
    return list(found.values())


def subjects(record: Record) -> list[str]:
    main, subdivisions = ("abcft", "jxyz") if record.format == "unimarc" else ("abcdqt", "vxyz")
    found = []
    for field in record.fields(*_TOPICS[record.format], _GENRES[record.format]):
        levels = (bare(printable(level)) for level in (" ".join(field.values(main)), *field.values(subdivisions)))
        found.append(" — ".join(filter(None, levels)))
    return list(dict.fromkeys(filter(None, found)))


def topics(record: Record) -> list[str]:
    """The subjects without their subdivisions, as the facet has them."""
    found = (topic_in(body, record.format == "unimarc") for _, body in record.texts(_TOPICS[record.format]))
    return [topic for topic in dict.fromkeys(found) if topic.strip("<>")]


def summary(record: Record) -> str:
    fields = record.fields("330" if record.format == "unimarc" else "520")
    return printable(" ".join(fields[0].values("ab"))) if fields else ""
