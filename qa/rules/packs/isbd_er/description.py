"""Areas 3, 4 and 5: type of resource, publication and physical description."""

import re
from collections.abc import Iterator

from qa.language import Text, verbatim
from qa.marc.record import Record
from qa.rules.finding import Citation
from qa.rules.packs.isbd_er.resource import PACK, access, example, is_held
from qa.rules.packs.practice import conventions, elements, evidence_of, imprint, language
from qa.rules.packs.wording import says
from qa.rules.rule import Fault

_CENTIMETRES = re.compile(r"\d\s*cm\b")
_ANY_MEASURE = re.compile(r"[\d¼½¾]\s*(cm|mm|in|inch(es)?|plg|pulg\w*)\b")
_DATA_FILES = "acdeh"  # 008/26: numeric, representational, document, bibliographic, sound
_PROGRAM_FILES = "b"


@PACK.rule(
    "er-type-of-resource",
    "warning",
    title=Text("256 disagrees with the coded type of resource"),
    reason=Text("256 says data, program or both. Leader/06 and 008/26 say the same in code, and the two must agree."),
    clause="ISBD(ER) area 3; RC 11.3",
    fails=example(r"=256  \\$aPrograma", file_type="a"),
    passes=example(r"=256  \\$aDatos numéricos", file_type="a"),
)
def type_of_resource(record: Record) -> Iterator[Fault]:
    given = list(elements(record, "256", "a"))
    if not given or language(record) not in ("eng", "spa"):
        return
    text = " ".join(element.text for element in given)
    # "Programa procesador de textos" and "database program" name a program by what it works on.
    parts = re.split(r"\b(?:y|e|and)\b|&", re.sub(r"\(.*?\)", "", text))
    program = any(says(part, "er.program") for part in parts)
    data = any(says(part, "er.data") and not says(part, "er.program") for part in parts)
    file_type = record.control("008")[26:27] if record.leader[6] == "m" and len(record.control("008")) == 40 else ""
    if not (program or data or says(text, "er.service")):
        yield Fault(
            "256",
            Text("256 names neither data nor a program."),
            Text("Begin it with Data, Program, or Data and program."),
            given[0].cited,
        )
    elif program and not data and record.leader[6] not in "mo":
        yield _against(given[0].cited, "LDR", 6, record.leader[6], Text("a program"), "m")
    elif file_type and program and not data and file_type in _DATA_FILES:
        yield _against(given[0].cited, "008", 26, file_type, Text("a program"), "b")
    elif file_type and data and not program and file_type in _PROGRAM_FILES:
        yield _against(given[0].cited, "008", 26, file_type, Text("data"), "a, c, d, e, h")


def _against(cited: tuple[Citation], tag: str, position: int, code: str, kind: Text, suited: str) -> Fault:
    coded = Citation(tag, verbatim(code), position=position)
    values = {"kind": kind, "place": coded.source, "code": code, "suited": suited}
    return Fault(
        "256",
        Text("256 says {kind} alone, but {place} is {code}.").format(**values),
        Text("Correct 256, or code {place} as {suited}.").format(**values),
        (*cited, coded),
    )


@PACK.rule(
    "er-publication-missing",
    "warning",
    title=Text("There is no publication area"),
    reason=Text("Every electronic resource, local or remote, counts as published."),
    clause="ISBD(ER) area 4; RC 11.4",
    fails=example("=245  00$aAtlas de aves"),
    passes=example("=245  00$aAtlas de aves", r"=260  \\$aMadrid :$bEdiciones de Muestra,$c2005"),
)
def publication_missing(record: Record) -> Iterator[Fault]:
    is_part = record.leader[7] in "abd" or record.fields("773")  # its host carries the imprint
    if is_held(record) and not is_part and not imprint(record, "abc"):
        yield Fault(
            "260",
            Text("The record has no place, publisher or date."),
            Text("Add 260 (or 264) with place, publisher and date."),
        )


@PACK.rule(
    "er-local-description",
    "warning",
    title=Text("The carrier of a local resource is not fully described"),
    reason=Text(
        "300 gives the number and name of the carriers, and their size in centimetres. AACR 2 and RDA also "
        "allow inches."
    ),
    clause="ISBD(ER) area 5; RC 11.5",
    fails=example(r"=300  \\$a1 CD-ROM :$bson., col."),
    passes=example(r"=300  \\$a1 CD-ROM :$bson., col. ;$c12 cm"),
)
def local_description(record: Record) -> Iterator[Fault]:
    if not is_held(record) or access(record) != "local" or record.leader[7] in "abd":
        return
    remedy = Text("Give it as in 300 ## $a 1 CD-ROM ; $c 12 cm")
    described = list(elements(record, "300", "abc"))
    text = " ".join(element.text for element in described)
    measure = _CENTIMETRES if conventions(record) == "isbd" else _ANY_MEASURE
    if not described:
        message = Text("The resource is on a physical carrier, but has no 300.")
        yield Fault("300", message, remedy)
    elif language(record) in ("eng", "spa") and not says(text, "er.carrier"):
        message = Text("300 does not name the carrier.")
        yield Fault("300", message, remedy, described[0].cited)
    elif not measure.search(text):
        message = Text("300 does not give the carrier's size in centimetres.")
        yield Fault(
            "300", message, remedy, described[-1].cited, severity="info" if conventions(record) == "rda" else None
        )


@PACK.rule(
    "er-remote-description",
    "warning",
    title=Text("A remote resource has a physical description"),
    reason=Text(
        'There is no carrier to describe. Later rules allow "1 online resource", which is only noted in an ISBD record.'
    ),
    clause="ISBD(ER) area 5; RC 11.5",
    fails=example(r"=300  \\$a120 p. ;$c24 cm", "=856  40$uhttps://library.example/aves", remote=True),
    passes=example("=856  40$uhttps://library.example/aves", remote=True),
)
def remote_description(record: Record) -> Iterator[Fault]:
    described = list(elements(record, "300", "abc"))
    if not described or not is_held(record) or access(record) != "remote" or conventions(record) == "rda":
        return
    text = " ".join(element.text for element in described)
    by_its_words = conventions(record) == "isbd" and language(record) in ("eng", "spa")
    online = says(text, "er.online") or any(c.carrier == ("cr",) for c in evidence_of(record).said_by("extent"))
    physical = not online and bool(by_its_words or _ANY_MEASURE.search(text))
    if physical or (by_its_words and not record.fields("336", "337")):
        yield Fault(
            "300",
            Text("The resource is remote, but 300 describes it physically."),
            Text("Remove 300, or move what it says to a note."),
            described[0].cited,
            severity=None if physical else "info",
        )
