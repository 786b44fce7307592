"""Media and carrier against each other, 007 and the form of item. One slip gives one of these findings."""

from collections.abc import Iterator

from qa.language import Text
from qa.marc.edits import AddField, Edit
from qa.rules.blame import blame
from qa.rules.case import Case, term_name
from qa.rules.dispute import carriers_without_media, media_without_carrier, settle
from qa.rules.phrases import listed
from qa.rules.proposals import rda_field, shown
from qa.rules.rule import Family, Fault
from qa.vocab.marc_codes import media_of_carrier

FAMILY = Family[Case](
    "medium",
    Text("Media and carrier against coded data"),
    applies=lambda case: settle(case) or carriers_without_media(case) or media_without_carrier(case),
)

_AUDIO_DISC = r"""
    =337  \\$aaudio$bs$2rdamedia
    =338  \\$aaudio disc$bsd$2rdacarrier"""
_CD = r"""
    =LDR  00000njm a2200000 i 4500
    =007  sd\fsngnnmmned"""
_ONLINE = r"=008  200101s2020\\\\xx\\\\\\o\\\\\000\0\eng\d"
_COMPUTER = r"""
    =337  \\$acomputer$bc$2rdamedia
    =338  \\$aonline resource$bcr$2rdacarrier"""
_PRINT = r"""
    =337  \\$aunmediated$bn$2rdamedia
    =338  \\$avolume$bnc$2rdacarrier"""


def _outvoted(case: Case, blamed: str, against: str) -> Iterator[Fault]:
    if (dispute := settle(case)) and (dispute.blamed, dispute.against) == (blamed, against):
        yield blame(case, dispute)


@FAMILY.rule(
    "media-contradicts-007",
    "error",
    concerns="patrons",
    title=Text("Media type against 007"),
    reason=Text(
        "337 and 007/00 record the same thing. One 007 that agrees is enough: another may describe the original, an "
        "online version or accompanying material. In UNIMARC, 115 to 135 do the work of 007."
    ),
    clause="MARC 21 007/00, 337",
    fails=_CD + _AUDIO_DISC.replace("$aaudio$bs", "$avideo$bv"),
    passes=_CD + _AUDIO_DISC,
)
def media_contradicts_007(case: Case) -> Iterator[Fault]:
    return _outvoted(case, "media", "007")


@FAMILY.rule(
    "carrier-contradicts-007",
    "error",
    concerns="patrons",
    title=Text("Carrier type against 007"),
    reason=Text(
        "338 and 007/01 record the same thing, often with different letters. Between near kin, such as a reel and a "
        "roll of microfilm, it is a warning."
    ),
    clause="MARC 21 007/01, 338",
    fails=_CD + _AUDIO_DISC.replace("$aaudio disc$bsd", "$aaudiocassette$bss"),
    passes=_CD + _AUDIO_DISC,
)
def carrier_contradicts_007(case: Case) -> Iterator[Fault]:
    return _outvoted(case, "carrier", "007")


@FAMILY.rule(
    "media-contradicts-carrier",
    "error",
    concerns="patrons",
    title=Text("Media type against carrier type"),
    reason=Text("Every carrier belongs to one media type. 337 is blamed unless the other witnesses side with it."),
    clause="MARC 21 337, 338",
    fails=_PRINT.replace("$aunmediated$bn", "$acomputer$bc"),
    passes=_PRINT,
)
def media_contradicts_carrier(case: Case) -> Iterator[Fault]:
    return _outvoted(case, "media", "field")


@FAMILY.rule(
    "carrier-contradicts-media",
    "error",
    concerns="patrons",
    title=Text("Carrier type against media type"),
    reason=Text("Every carrier belongs to one media type. 338 is blamed when the other witnesses side with 337."),
    clause="MARC 21 337, 338",
    fails=_ONLINE + _COMPUTER.replace("$aonline resource$bcr", "$avolume$bnc"),
    passes=_ONLINE + _COMPUTER,
)
def carrier_contradicts_media(case: Case) -> Iterator[Fault]:
    return _outvoted(case, "carrier", "field")


@FAMILY.rule(
    "media-contradicts-form-of-item",
    "error",
    concerns="patrons",
    title=Text("Media type against the form of item"),
    reason=Text(
        "The form of item (008/23 or 008/29, and 006) says whether the resource is electronic or a microform. This "
        "is common where a record was cloned from that of another format."
    ),
    clause="MARC 21 008/23, 008/29, 337",
    fails=_ONLINE + _PRINT,
    passes=_ONLINE + _COMPUTER,
)
def media_contradicts_form_of_item(case: Case) -> Iterator[Fault]:
    return _outvoted(case, "media", "form")


@FAMILY.rule(
    "carrier-contradicts-form-of-item",
    "error",
    concerns="patrons",
    title=Text("Carrier type against the form of item"),
    reason=Text("The form of item tells online from direct access, and microfilm from microfiche and microopaque."),
    clause="MARC 21 008/23, 008/29, 338",
    fails=_ONLINE + _COMPUTER.replace("$aonline resource$bcr", "$acomputer disc$bcd"),
    passes=_ONLINE + _COMPUTER,
)
def carrier_contradicts_form_of_item(case: Case) -> Iterator[Fault]:
    return _outvoted(case, "carrier", "form")


@FAMILY.rule(
    "007-outvoted",
    "error",
    concerns="patrons",
    title=Text("007 against the rest of the record"),
    reason=Text(
        "337 and 338 agree with the other witnesses, so the 007 is the odd one out. Beside a book or an online "
        "resource it may be meant for a disc in a pocket or for another version, and is a warning."
    ),
    clause="MARC 21 007/00-01, 337, 338",
    fails=_CD.replace(r"sd\fsngnnmmned", r"he\bmb024baca") + "\n" + r"=300  \\$a1 audio disc" + _AUDIO_DISC,
    passes=_CD + "\n" + r"=300  \\$a1 audio disc" + _AUDIO_DISC,
)
def field_007_outvoted(case: Case) -> Iterator[Fault]:
    return _outvoted(case, "code", "007")


@FAMILY.rule(
    "form-of-item-outvoted",
    "error",
    concerns="patrons",
    title=Text("Form of item against the rest of the record"),
    reason=Text(
        "337 and 338 agree with the other witnesses, so the form of item in 008 or 006 is the odd one out. A disc of "
        "sound or video may be coded as direct electronic."
    ),
    clause="MARC 21 008/23, 008/29, 337, 338",
    fails=_CD
    + "\n"
    + r"=008  200101s2020\\\\xx\mun\\o\\\\\\\\n\\zxx\d"
    + "\n"
    + r"=300  \\$a1 audio disc"
    + _AUDIO_DISC,
    passes=_CD
    + "\n"
    + r"=008  200101s2020\\\\xx\mun\\\\\\\\\\\n\\zxx\d"
    + "\n"
    + r"=300  \\$a1 audio disc"
    + _AUDIO_DISC,
)
def form_of_item_outvoted(case: Case) -> Iterator[Fault]:
    return _outvoted(case, "code", "form")


@FAMILY.rule(
    "carrier-without-media",
    "warning",
    concerns="patrons",
    title=Text("A carrier whose media type is not recorded"),
    reason=Text("Where a record gives several carriers, each needs its media type, or the filter by medium misses it."),
    clause="MARC 21 337, 338",
    fails=_PRINT + "\n" + r"=338  \\$acomputer disc$bcd$2rdacarrier",
    passes=_PRINT + _COMPUTER.replace("$aonline resource$bcr", "$acomputer disc$bcd"),
)
def carrier_without_media(case: Case) -> Iterator[Fault]:
    if not settle(case) and (carriers := carriers_without_media(case)):
        media, first = list(dict.fromkeys(map(media_of_carrier, carriers))), case.stated["media"][0]
        stated = [field for field in case.stated["carrier"] if set(field.codes) & set(carriers)]
        message = Text("{other} says {carriers}, but no {tag} says {media}.").format(
            tag=first.field.tag,
            other=stated[0].field.tag,
            carriers=listed(term_name("carrier", code) for code in carriers),
            media=listed(term_name("media", code, first.vocabulary) for code in media),
        )
        edits: tuple[Edit, ...] = ()
        remedy = Text("Add the media type if the resource has such a part; if not, delete that {tag}.").format(
            tag=stated[0].field.tag
        )
        if first.vocabulary == "rda" and set(media) <= set(case.evidence.outcome.codes("media")):
            edits = tuple(AddField(rda_field(case, "media", code)) for code in media)
            remedy = shown(edits)
        yield Fault(first.field.tag, message, remedy, tuple(field.citation for field in (*stated, first)), edits)


@FAMILY.rule(
    "media-without-carrier",
    "warning",
    title=Text("A media type whose carrier is not recorded"),
    reason=Text(
        "Where a record gives several media types, each should have a carrier. Video and audio need none beside "
        "computer: that is how streaming is recorded."
    ),
    clause="MARC 21 337, 338",
    fails=_PRINT + "\n" + r"=337  \\$aaudio$bs$2rdamedia",
    passes=_COMPUTER + "\n" + r"=337  \\$aaudio$bs$2rdamedia",
)
def media_without_its_carrier(case: Case) -> Iterator[Fault]:
    if not settle(case) and (media := media_without_carrier(case)):
        stated = [field for field in case.stated["media"] if set(field.codes) & set(media)]
        first = case.stated["carrier"][0]
        values = {"tag": first.field.tag, "other": stated[0].field.tag}
        message = Text("{other} says {media}, but no {tag} gives a carrier of that type.").format(
            media=listed(term_name("media", code, stated[0].vocabulary) for code in media), **values
        )
        remedy = Text("Add its {tag}, or delete that {other}.")
        yield Fault(first.field.tag, message, remedy.format(**values), tuple(f.citation for f in (*stated, first)))
