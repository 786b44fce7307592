"""Area 7: the three notes that ISBD(ER) makes mandatory."""

from collections.abc import Iterator

from qa.language import Text
from qa.marc.record import Record
from qa.rules.packs.isbd_er.resource import PACK, access, example, extent_of, is_held
from qa.rules.packs.practice import conventions, language, notes, text_of
from qa.rules.packs.wording import says
from qa.rules.rule import Fault

_KNOWN_WORDING = ("eng", "spa")


def _has_note(record: Record, wording: str) -> bool:
    # Summaries and contents may say anything.
    return any(says(text_of(note), wording) for note in notes(record) if note.tag not in ("505", "520"))


@PACK.rule(
    "er-source-of-title-missing",
    "warning",
    title=Text("No note gives the source of the title"),
    reason=Text(
        "The screen, the label and the box often bear different titles, so the description must say which it took."
    ),
    clause="ISBD(ER) areas 1 and 7; RC 11.7",
    fails=example("=245  00$aAtlas de aves"),
    passes=example("=245  00$aAtlas de aves", r"=500  \\$aTít. tomado de la etiqueta"),
)
def source_of_title_missing(record: Record) -> Iterator[Fault]:
    if not is_held(record) or language(record) not in _KNOWN_WORDING or record.fields("588"):
        return
    if not _has_note(record, "er.source_of_title"):
        yield Fault(
            "500",
            Text("No note says where the title was taken from."),
            Text("Add a note such as 500 ## $a Title from title screen."),
            severity="info" if conventions(record) == "rda" else None,  # RDA does not make it a core element
        )


@PACK.rule(
    "er-system-requirements-missing",
    "warning",
    title=Text("A local resource has no system requirements"),
    reason=Text("The reader must know what machine and software will open the disc."),
    clause="ISBD(ER) area 7; RC 11.7",
    fails=example(r"=300  \\$a1 CD-ROM ;$c12 cm"),
    passes=example(r"=300  \\$a1 CD-ROM ;$c12 cm", r"=538  \\$aRequerimientos del sistema: PC ; lector de CD-ROM"),
)
def system_requirements_missing(record: Record) -> Iterator[Fault]:
    if not is_held(record) or access(record) != "local" or _has_note(record, "er.requirements"):
        return
    # 538 is the field for it, with or without the opening words.
    if all(says(text_of(note), "er.mode_of_access") for note in record.fields("538")):
        yield Fault(
            "538",
            Text("The resource is on a physical carrier, but no note gives its system requirements."),
            Text("Add 538 ## $a System requirements: followed by machine ; memory ; operating system ; software."),
            severity="info" if conventions(record) == "rda" else None,
        )


@PACK.rule(
    "er-mode-of-access-missing",
    "warning",
    title=Text("A remote resource has no mode of access"),
    reason=Text(
        "ISBD(ER) requires the note for every remote resource. RDA and provider-neutral records do without it."
    ),
    clause="ISBD(ER) area 7; RC 11.7",
    fails=example("=856  40$uhttps://library.example/aves", remote=True),
    passes=example(r"=538  \\$aModo de acceso: World Wide Web", "=856  40$uhttps://library.example/aves", remote=True),
)
def mode_of_access_missing(record: Record) -> Iterator[Fault]:
    if not is_held(record) or access(record) != "remote" or conventions(record) == "rda":
        return
    if conventions(record) == "aacr" and says(extent_of(record), "er.online"):  # the provider-neutral wording
        return
    if not (_has_note(record, "er.mode_of_access") if language(record) in _KNOWN_WORDING else record.fields("538")):
        yield Fault(
            "538",
            Text("The resource is remote, but no note gives its mode of access."),
            Text("Add a note such as 538 ## $a Mode of access: World Wide Web."),
        )
