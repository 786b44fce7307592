"""Area 1, and whether the thing is an electronic resource at all."""

from collections.abc import Iterator

from qa.language import Text
from qa.marc.record import Record
from qa.rules.packs.isbd_er.resource import PACK, example, is_held, player_disc
from qa.rules.packs.practice import conventions, elements, evidence_of, language
from qa.rules.packs.wording import says
from qa.rules.rule import Fault

_GMD = {"spa": "[Recurso electrónico]", "eng": "[electronic resource]"}
_PLAYED = {
    "audio": Text("an audio CD"),
    "video": Text("a video DVD"),
}
_CATALOGUE_AS = {
    "audio": Text("a sound recording (Leader/06 i or j, 007 sd)"),
    "video": Text("a videorecording (Leader/06 g, 007 vd)"),
}


@PACK.rule(
    "er-not-electronic",
    "warning",
    title=Text("An audio CD or video DVD is treated as an electronic resource"),
    reason=Text("These discs play without a computer. They are sound recordings and videorecordings."),
    clause="ISBD(ER), scope: type of carrier",
    fails=example(r"=300  \\$a1 CD-A ;$c12 cm"),
    passes=example(r"=300  \\$a1 CD-ROM ;$c12 cm"),
)
def not_electronic(record: Record) -> Iterator[Fault]:
    if disc := player_disc(record):
        yield Fault(
            "300",
            Text("300 describes {disc}, but the record treats it as an electronic resource.").format(
                disc=_PLAYED[disc]
            ),
            Text("Catalogue it as {kind}.").format(kind=_CATALOGUE_AS[disc]),
            next(elements(record, "300", "ab")).cited,
        )


def _names_its_content(record: Record) -> bool:
    """A streaming video is a videorecording too, and 245 has room for one designation only."""
    named = {
        code for claim in evidence_of(record).said_by("gmd") if claim.media[:1] != ("c",) for code in claim.content
    }
    return bool(named.intersection(evidence_of(record).outcome.codes("content")) - {"txt"})


def _needs_gmd(record: Record) -> bool:
    return is_held(record) and conventions(record) != "rda" and not record.fields("336", "337")


@PACK.rule(
    "er-gmd",
    "warning",
    title=Text("The general material designation is missing or wrong"),
    reason=Text(
        "In a record with no Area 0, the designation is the reader's only early sign that a computer is needed."
    ),
    clause="ISBD(ER) area 1; RC 11.1",
    fails=example(r"=040  \\$bspa", "=245  00$aAtlas de aves$h[Archivo de ordenador]"),
    passes=example(r"=040  \\$bspa", "=245  00$aAtlas de aves$h[Recurso electrónico]"),
)
def gmd(record: Record) -> Iterator[Fault]:
    wanted = _GMD.get(language(record))
    if not (wanted and _needs_gmd(record) and record.fields("245")):
        return
    remedy = Text("Give 245 $h {gmd} right after the title proper, or give 336 and 337 instead.").format(gmd=wanted)
    given = next(elements(record, "245", "h"), None)
    if given and record.leader[6] != "m" and _names_its_content(record):
        return
    if given is None:
        message = Text("The record has neither a general material designation nor Area 0.")
        yield Fault("245", message, remedy)
    elif not (says(given.text, "er.gmd") and "[" in given.text and "]" in given.text):
        message = Text("245 $h says {given}, not {gmd}.")
        yield Fault("245", message.format(given=given.text.strip(" .:/=;"), gmd=wanted), remedy, given.cited)


@PACK.rule(
    "er-gmd-misplaced",
    "warning",
    title=Text("The general material designation is out of place"),
    reason=Text(
        "It follows the first title proper, ahead of parallel titles, other title information and responsibility."
    ),
    clause="ISBD(ER) area 1; RC 11.1",
    fails=example("=245  00$aAtlas de aves :$bguía sonora$h[Recurso electrónico]"),
    passes=example("=245  00$aAtlas de aves$h[Recurso electrónico] :$bguía sonora"),
)
def gmd_misplaced(record: Record) -> Iterator[Fault]:
    codes = [element.code for element in elements(record, "245", "abch")]
    if _needs_gmd(record) and "h" in codes and codes[: codes.index("h")] != ["a"]:
        yield Fault(
            "245",
            Text("245 $h does not come right after the title proper."),
            Text("Move $h to follow $a (with its $n and $p)."),
            next(elements(record, "245", "h")).cited,
        )
