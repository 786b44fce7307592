"""Content, media and carrier against the words of the description. Words are loosely used, so these are warnings."""

from collections.abc import Iterator

from qa.evidence.model import Claim
from qa.language import Text
from qa.marc.edits import RemoveSubfield
from qa.rules.case import Case, Stated
from qa.rules.dispute import extents_of, settle, unsuited_aspect
from qa.rules.finding import Citation
from qa.rules.phrases import cite, listed, quoted, say
from qa.rules.rule import Family, Fault

FAMILY = Family[Case](
    "description",
    Text("Against the description"),
)
_PRINT = r"""
    =336  \\$atext$btxt$2rdacontent
    =337  \\$aunmediated$bn$2rdamedia
    =338  \\$avolume$bnc$2rdacarrier"""
_ONLINE = r"""
    =337  \\$acomputer$bc$2rdamedia
    =338  \\$aonline resource$bcr$2rdacarrier"""
_REMOVE_GMD = (RemoveSubfield("245", 0, "h"),)


def _contradicted(case: Case, claims: list[Claim]) -> list[Stated]:
    """The fields that none of these words suit."""
    aspect = unsuited_aspect(case, claims)
    return [*(case.stated["media"] if aspect == "media" else ()), *(case.stated["carrier"] if aspect else ())]


def _message(claim: Claim, words: Text, fields: list[Stated]) -> Text:
    says = listed(field.says for field in fields if field.aspect == fields[0].aspect)
    return Text("{place} says {words}, but {fields}.").format(
        place=claim.spot, words=words, fields=say((field.field.tag for field in fields), says)
    )


@FAMILY.rule(
    "extent-contradicts-fields",
    "warning",
    concerns="patrons",
    title=Text("Extent against media and carrier"),
    reason=Text(
        "300 $a names the carrier. Accompanying material in $e does not count, and a reproduction may keep the extent "
        "of its original."
    ),
    clause="MARC 21 300, 338",
    fails=r"=300  \\$a1 online resource (212 pages)" + _PRINT,
    passes=r"=300  \\$a212 pages ;$c23 cm +$e1 CD-ROM" + _PRINT,
)
def extent_contradicts_fields(case: Case) -> Iterator[Fault]:
    claims = extents_of(case)
    if fields := _contradicted(case, claims):
        remedy = Text("Check the item, and correct {tags} or the extent.").format(
            tags=listed(field.field.tag for field in fields)
        )
        witnesses = (*cite(claims), *(field.citation for field in fields))
        yield Fault(claims[0].spot.tag, _message(claims[0], claims[0].says, fields), remedy, witnesses)


@FAMILY.rule(
    "gmd-contradicts-fields",
    "warning",
    concerns="patrons",
    title=Text("245 $h against media and carrier"),
    reason=Text(
        "The general material designation names another medium than 337 and 338 do. One of them came with a record "
        "copied from another format."
    ),
    clause="MARC 21 245 $h, 337",
    fails=r"=245  10$aTides$h[sound recording] /$cHarbour Office." + _PRINT,
    passes=r"=245  10$aTides /$cHarbour Office." + _PRINT,
)
def gmd_contradicts_fields(case: Case) -> Iterator[Fault]:
    claims = case.evidence.said_by("gmd")
    if fields := _contradicted(case, claims):
        remedy = Text("Check the item; if {tags} is right, delete {place}.").format(
            tags=fields[0].field.tag, place=claims[0].spot
        )
        message = _message(claims[0], quoted(case.evidence.gmd or ""), fields)
        witnesses = (*cite(claims), *(field.citation for field in fields))
        yield Fault(claims[0].spot.tag, message, remedy, witnesses, _REMOVE_GMD if case.is_marc21 else ())


@FAMILY.rule(
    "gmd-leftover",
    "warning",
    title=Text("Leftover 245 $h"),
    reason=Text(
        "Content and media types replace the general material designation, in RDA and in ISBD alike. A record without "
        "them may keep it. It is a warning in a record that claims RDA, and under the profiles rda and bne; otherwise "
        "it is a suggestion."
    ),
    clause="BNE Área 0 (2016), Área 0 en formato MARC 21",
    fails=r"=040  \\$beng$erda" + "\n" + r"=245  10$aTides$h[text] /$cHarbour Office." + _PRINT,
    passes=r"=245  10$aTides /$cHarbour Office." + _PRINT,
)
def gmd_leftover(case: Case) -> Iterator[Fault]:
    gmd = case.evidence.gmd
    if gmd is None or not (case.is_marc21 and case.evidence.fields):
        return
    if not _contradicted(case, case.evidence.said_by("gmd")):
        message = Text("245 $h {words} is a general material designation, which 336 and 337 replace.").format(
            words=quoted(gmd)
        )
        remedy = Text("Delete 245 $h, keeping the punctuation that follows it.")
        forbidden = "rda" in case.evidence.conventions or case.profile.vocabulary in ("rda", "bne")
        cited = (Citation("245", quoted(gmd), 0, "h"),)
        yield Fault("245", message, remedy, cited, _REMOVE_GMD, severity=None if forbidden else "info")


@FAMILY.rule(
    "online-without-link",
    "warning",
    concerns="patrons",
    title=Text("Online resource without 856"),
    reason=Text(
        "A reader who finds an online resource needs its address. Turn this rule off if your system keeps links "
        "outside the bibliographic record, as in portfolios or holdings."
    ),
    clause="MARC 21 338, 856",
    fails=_ONLINE,
    passes=_ONLINE + "\n" + r"=856  40$uhttps://example.org/tides",
)
def online_without_link(case: Case) -> Iterator[Fault]:
    if case.evidence.linked or not (cited := case.grounds_for("carrier", "cr")):
        return
    if not (settle(case) or _contradicted(case, extents_of(case))):
        message = Text("{tag} says online resource, but no 856 gives its address.").format(tag=cited.tag)
        remedy = Text("Add an 856 with the address in $u.")
        yield Fault("856", message, remedy, (cited,))
