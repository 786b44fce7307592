"""A record's ISBD description, areas 1 to 8, with prescribed punctuation whether or not the record stores it."""

from collections.abc import Iterable, Iterator

from qa.marc.description import bare, printable
from qa.marc.description import original_title as original_title
from qa.marc.record import Field, Record
from qa.web.language import Words
from qa.web.search.public import public_fields

_AREA_MARK = ". — "

# For each subfield, the marks that may precede it. The first is supplied unless the record stores another of them.
Marks = dict[str, str]
_SPACED = {":": " : ", ";": " ; ", "/": " / ", "=": " = ", "+": " + ", ",": ", ", ".": ". ", " ": " "}

_TITLE = {"a": ";.=", "b": ":=;.,", "c": "/.;,", "n": ".,;", "p": ".,;", "f": ",:", "g": " ,", "k": ":,.", "s": "."}
_EDITION = {"a": ",", "b": "/=,;"}
_IMPRINT = {"a": ";=,:", "b": ":=,;", "c": ",:;"}
_EXTENT = {"a": ",+;:", "b": ":,;", "c": ";,:", "e": "+;,", "f": " ", "g": " ;"}
_SERIES = {"a": ".=:;,", "n": ".", "p": ".,", "x": ",", "v": ";"}
_SCALE = {"a": ",", "b": ";,", "c": " "}
_UNIMARC_TITLE = {"a": ";", "c": ".", "d": "=", "e": ":", "f": "/", "g": ";", "h": ".", "i": ".,"}
_UNIMARC_EDITION = {"a": ",", "b": ",", "d": "=", "f": "/", "g": ";"}
_UNIMARC_IMPRINT = {"a": ";", "c": ":", "d": ","}
_UNIMARC_EXTENT = {"a": ",", "c": ":", "d": ";", "e": "+"}
_UNIMARC_SERIES = _UNIMARC_TITLE | {"x": ",", "v": ";"}

_IMPRINT_TAGS = ("260", "262", "264")  # 262 is the imprint of sound recordings catalogued before AACR 2
_LINKING_NOTES = ("772", "773", "775", "776", "780", "785")
_NOT_NOTE_TEXT = frozenset("uw")


def areas(record: Record, words: Words) -> dict[int, list[str]]:
    """The statements of each area that the record has."""
    fields = public_fields(record)
    describe = _unimarc if record.format == "unimarc" else _marc21
    found: dict[int, list[str]] = {}
    for area, statement in describe(fields, words):
        if statement and statement not in found.get(area, ()):
            found.setdefault(area, []).append(statement)
    if 6 in found:
        found[6] = [" ".join(f"({series})" for series in found[6])]
    return dict(sorted(found.items()))


def paragraphs(described: dict[int, list[str]]) -> list[str]:
    """As on a catalogue card. After an abbreviation's own point the area's point is given too, as ISBD prescribes."""
    groups = ((1, 2, 3, 4, 5, 6), (7,), (8,))
    joined = (_AREA_MARK.join(text for area in group for text in described.get(area, ())) for group in groups)
    return [paragraph.replace("..." + _AREA_MARK, "... " + _AREA_MARK) for paragraph in joined if paragraph]


def publication(record: Record) -> str:
    """Area 4 in brief, for a list of results."""
    if record.format == "unimarc":
        return next((_join(field.subfields, _UNIMARC_IMPRINT) for field in record.fields("210", "214")), "")
    fields = sorted(record.fields(*_IMPRINT_TAGS), key=lambda field: field.tag == "264" and field.indicators[1:] != "1")
    return _join(fields[0].subfields, _IMPRINT) if fields else ""


def _join(subfields: Iterable[tuple[str, str]], marks: Marks) -> str:
    text = stored = previous = ""
    for code, value in subfields:
        value = " ".join(printable(value).split())
        if code not in marks:
            if code == "h" and value.endswith(tuple(":;/=")):  # 245 $h gives way to Area 0, but ends with a mark
                stored = value[-1]
            continue
        if value[:1] in tuple(":;/=+") and value[1:2] in ("", " "):
            stored, value = value[0], value[2:]
        ending = value[-1:] if value.endswith((":", ";", "/", "=", ",", " +")) or (value[-2:] == ")+") else ""
        if not (value := value.removesuffix(ending).rstrip()):
            stored = ending or stored
            continue
        if text:
            allowed = marks[code]
            mark = stored if stored and stored in allowed else allowed[0]
            if not stored and previous + code in ("np", "hi") and "," in allowed:  # a part's name after its number
                mark = ","
            elif not stored and "." in allowed and text.endswith(".") and bare(text) != text:
                mark = "."
            text = (text.removesuffix(".") if mark == "." else text) + _SPACED[mark]
        text, stored, previous = text + value, ending, code
    return text if stored else bare(text)


def _bracketed(text: str) -> str:
    return text if not text or (text[0] == "(" and text[-1] == ")") else f"({text.strip('()')})"


def _spaced(*pieces: str) -> str:
    return " ".join(filter(None, pieces))


def _series(field: Field, marks: Marks) -> str:
    subfields = [(c, "ISSN " + v if c == "x" and "ISSN" not in v else v) for c, v in field.subfields]
    text = _join(subfields, marks)
    return text[1:-1] if text[:1] == "(" and text[-1:] == ")" and "(" not in text[1:] else text


def _imprint(field: Field, marks: Marks, printing: str) -> str:
    """`printing` names the subfields for the place, name and date of manufacture, which go in parentheses."""
    printed = _join(field.subfields, dict(zip(printing, ";:,", strict=True)))
    return _spaced(_join(field.subfields, marks), _bracketed(printed))


def _number(label: str, field: Field, qualifier: str, terms: str) -> str:
    number = bare(printable(field.first("a")))
    if not number:
        return ""
    qualifiers = " ; ".join(bare(printable(value).strip(" ():;")).strip("()") for value in field.values(qualifier))
    price = bare(printable(field.first(terms)))
    return _spaced(label, number, _bracketed(qualifiers), price and f": {price}")


def _note(field: Field, words: Words, constant: str) -> str:
    """`constant` names the words that introduce the note, if it has any."""
    text = ""
    for code, value in field.subfields:
        if (code.isalpha() and code not in _NOT_NOTE_TEXT) or code == "3":
            value = printable(value).strip()
            if code == "3" and not value.endswith(":"):
                value += ":"
            elif code == "x" and field.tag in _LINKING_NOTES:
                value = f"ISSN {value}"
            separator = " " if text.endswith(tuple(".,:;/-=?!")) or value.startswith("(") else ". "
            text += (separator if text and value else "") + value
    key = f"isbd.note.{constant}"
    return _spaced(words(key) if text and key in words and not field.first("i") else "", bare(text))


def _marc21(fields: list[Field], words: Words) -> Iterator[tuple[int, str]]:
    yield 4, _marc21_publication([field for field in fields if field.tag in _IMPRINT_TAGS])
    key_title = next((_join(field.subfields, {"a": " ", "b": " "}) for field in fields if field.tag == "222"), "")
    for field in fields:
        tag, first, second = field.tag, field.indicators[:1], field.indicators[1:]
        if tag == "245":
            yield 1, _join(field.subfields, _TITLE)
        elif tag == "250":
            yield 2, _join(field.subfields, _EDITION)
        elif tag in ("254", "255", "256") or (tag == "362" and first != "1"):
            yield 3, _join([(c, _bracketed(bare(v)) if c == "c" else v) for c, v in field.subfields], _SCALE)
        elif tag == "300":
            yield 5, _join(field.subfields, _EXTENT)
        elif tag in ("440", "490"):
            yield 6, _series(field, _SERIES)
        elif tag in ("310", "362") or tag[0] == "5" or (tag in _LINKING_NOTES and first != "1"):
            yield 7, _note(field, words, tag + {"505": first, "780": second, "785": second}.get(tag, ""))
        elif tag == "020":
            yield 8, _number("ISBN", field, "q", "c")
        elif tag == "022" and (issn := _number("ISSN", field, "", "")):
            yield 8, _spaced(issn, key_title and f"= {key_title}")
        elif tag == "024" and first == "2":
            yield 8, _number("ISMN", field, "q", "c")
        elif tag == "026":
            yield 8, _join(field.subfields, dict.fromkeys("abcde", " "))
        elif tag == "028":
            yield 8, _number(words("isbd.plate_number" if first == "2" else "isbd.publisher_number"), field, "bq", "")


def _marc21_publication(fields: list[Field]) -> str:
    """One area from RDA's separate statements of publication, distribution, copyright and manufacture."""
    statements: list[str] = []
    printers: list[str] = []
    copyright_dates = []
    for field in fields:
        if field.tag != "264":
            statements.append(_imprint(field, _IMPRINT, "efg"))
        elif field.indicators[1:] == "4":
            copyright_dates.append(_join(field.subfields, _IMPRINT))
        else:
            (printers if field.indicators[1:] == "3" else statements).append(_join(field.subfields, _IMPRINT))
    published = ", ".join(filter(None, (" ; ".join(filter(None, statements)), *copyright_dates)))
    return _spaced(published, _bracketed(" ; ".join(filter(None, printers))))


def _unimarc(fields: list[Field], words: Words) -> Iterator[tuple[int, str]]:
    imprints = (_imprint(field, _UNIMARC_IMPRINT, "egh") for field in fields if field.tag in ("210", "214"))
    yield 4, " ; ".join(dict.fromkeys(filter(None, imprints)))
    for field in fields:
        tag = field.tag
        if tag == "200":
            yield 1, _join(field.subfields, _UNIMARC_TITLE)
        elif tag == "205":
            yield 2, _join(field.subfields, _UNIMARC_EDITION)
        elif tag in ("206", "207", "208", "230"):
            yield 3, _join(field.subfields, {"a": ";", "d": "="})
        elif tag == "215":
            yield 5, _join(field.subfields, _UNIMARC_EXTENT)
        elif tag == "225":
            yield 6, _series(field, _UNIMARC_SERIES)
        elif tag[0] == "3":
            yield 7, _note(field, words, "")
        elif tag in ("010", "011", "013"):
            yield 8, _number({"010": "ISBN", "011": "ISSN", "013": "ISMN"}[tag], field, "b", "d")
        elif tag == "071":
            yield 8, _number(words("isbd.publisher_number"), field, "b", "d")
