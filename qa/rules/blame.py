"""Puts a settled dispute into words, and into the edits that would end it."""

from string import ascii_lowercase

from qa.evidence.model import Aspect, Claim
from qa.language import Text
from qa.marc.edits import Edit, RemoveField, ReplaceField, SetPosition
from qa.marc.record import Field
from qa.rules.case import Case, Stated, term_name
from qa.rules.dispute import Dispute
from qa.rules.finding import Side
from qa.rules.phrases import cite, in_a_sentence, listed, places, say, sentences
from qa.rules.proposals import replacing, shown
from qa.rules.rule import Fault, two_sided
from qa.vocab.marc_codes import carrier_of_007, categories, media_of_carrier

_BUT = Text("{one}, but {other}.")
_LENGTH_OF_007 = {"a": 8, "c": 14, "d": 6, "g": 9, "h": 13, "m": 23, "s": 14, "v": 9}
_FORM_OF_ITEM = {"cr": "o", "c": "q", "he": "b", "hf": "b", "hg": "c", "h": "a"}


def form_of_item(media: str, carrier: str) -> str:
    """The 008 code for a carrier: blank for all but the electronic and the microform."""
    if not carrier:
        return {"c": "s", "h": ""}.get(media, " ")
    return _FORM_OF_ITEM.get(carrier) or _FORM_OF_ITEM.get(media, " ")


def field_007(media: str, carrier: str) -> Field | None:
    """A 007 that codes the carrier and leaves the other positions to the fill character."""
    for category in carrier[:1] if carrier[:1] in tuple(categories(media)) else categories(media):
        if category in _LENGTH_OF_007:
            letters = (letter for letter in "o" + carrier[1:] + ascii_lowercase if carrier)
            letter = next((each for each in letters if carrier_of_007(category + each) == carrier), "|")
            return Field("007", data=f"{category}{letter} ".ljust(_LENGTH_OF_007[category], "|"))
    return None


def blame(case: Case, dispute: Dispute) -> Fault:
    fault = _code_outvoted(case, dispute) if dispute.blamed == "code" else _fields_outvoted(case, dispute)
    if not dispute.certain:
        fault = fault._replace(severity="warning")
    if dispute.blamed == "code":
        if len({claim.witness for claim in dispute.backers}) > 1:
            return fault
        theirs = dispute.carrier or "".join(dispute.rivals[0].carrier[:1])
        restated = _fields_outvoted(case, dispute._replace(blamed=dispute.about, carrier=theirs)).edits
        return two_sided(fault, fault.remedy, Side(shown(restated), restated))
    if not dispute.is_close:
        return fault
    codes = {claim.spot[:2]: claim for claim in dispute.rivals if claim.witness in ("006", "007", "008")}
    recoded = [recode(case, code, *_recorded_medium(case, dispute)) for code in codes.values()]
    other = Side(sentences(*(remedy for remedy, _ in recoded)), tuple(edit for _, edits in recoded for edit in edits))
    return two_sided(fault, shown(fault.edits), other)


def _recorded_medium(case: Case, dispute: Dispute) -> tuple[str, str]:
    media = dispute.media if dispute.about == "carrier" else dispute.wrong[0]
    return media, next((each for each in case.codes["carrier"] if media_of_carrier(each) == media), "")


def _stating(case: Case, aspect: Aspect, codes: tuple[str, ...]) -> list[Stated]:
    """The fields that state these codes, or carriers of these media."""
    return [
        stated
        for stated in case.stated[aspect]
        if any(code in codes or (aspect == "carrier" and media_of_carrier(code) in codes) for code in stated.codes)
    ]


def _places(claims: tuple[Claim, ...]) -> list[Text]:
    """Leader/06 votes by ruling a medium out, so it is cited, but cannot be said to name one."""
    return places(claim for claim in claims if claim.witness != "leader")


def _tags(fields: list[Stated]) -> list[str]:
    return [stated.field.tag for stated in fields]


def _fields_outvoted(case: Case, dispute: Dispute) -> Fault:
    vocabulary = case.stated["media"][0].vocabulary if case.stated["media"] else case.vocabulary
    media_fields, carrier_fields = _stating(case, "media", dispute.wrong), _stating(case, "carrier", dispute.wrong)
    allies: list[Stated] = []
    if dispute.internal:
        allies = _stating(case, "carrier" if dispute.blamed == "media" else "media", (dispute.media,))
    wrong_carriers = [
        code for code in case.codes["carrier"] if code in dispute.wrong or media_of_carrier(code) in dispute.wrong
    ]
    edits = replacing(case, "media", dispute.wrong, dispute.media)
    if dispute.carrier:
        edits += replacing(case, "carrier", wrong_carriers, dispute.carrier)

    accused = [*media_fields, *carrier_fields]
    aspect: Aspect = "media" if media_fields else "carrier"
    ours = listed(term_name(aspect, code, vocabulary) for code in (dispute.wrong if media_fields else wrong_carriers))
    theirs = term_name("media", dispute.media, vocabulary)
    if dispute.about == "carrier":
        theirs = term_name("carrier", dispute.carrier)
    elif dispute.blamed == "media" and allies and not dispute.rivals:
        theirs = Text("{carrier}, whose media type is {media}").format(carrier=allies[0].says, media=theirs)
    message = _BUT.format(one=say(_tags(accused), ours), other=say([*_places(dispute.rivals), *_tags(allies)], theirs))

    remedy = shown(edits)
    if wrong_carriers and not dispute.carrier:
        edits = ()
        remedy = Text("Record the media type {media}, and its carrier from the item.").format(media=theirs)
    if dispute.is_close:
        otherwise = Text("— or, if the item shows otherwise, correct {places}.")
        remedy = sentences(
            remedy, otherwise.format(places=listed(c.spot.tag for c in dispute.rivals if c.spot.tag != "LDR"))
        )
    witnesses = (*(stated.citation for stated in (*accused, *allies)), *cite((*dispute.rivals, *dispute.backers)))
    return Fault(accused[0].field.tag, message, remedy, witnesses, edits)


def _code_outvoted(case: Case, dispute: Dispute) -> Fault:
    code = dispute.rivals[0]
    fields = [*_stating(case, "media", dispute.wrong), *_stating(case, "carrier", dispute.wrong)]
    vocabulary = fields[0].vocabulary
    ours = listed(term_name(dispute.about, each, vocabulary) for each in dispute.wrong)
    message = _BUT.format(
        one=say(_places(dispute.rivals), code.says), other=say([*_tags(fields), *_places(dispute.backers)], ours)
    )
    remedy, edits = recode(case, code, *_recorded_medium(case, dispute))
    witnesses = (*cite(dispute.rivals), *(stated.citation for stated in fields), *cite(dispute.backers))
    return Fault(code.spot.tag, message, remedy, witnesses, edits)


def recode(case: Case, code: Claim, media: str, carrier: str) -> tuple[Text, tuple[Edit, ...]]:
    spot = code.spot
    if case.is_marc21 and spot.tag == "007":
        if field := field_007(media, carrier):
            edits = (ReplaceField("007", spot.occurrence, field),)
            return shown(edits), edits
        remedy = Text("Delete this 007; or, if it is for accompanying material, describe that in 300 $e.")
        return remedy, (RemoveField("007", spot.occurrence),)
    if case.is_marc21 and spot.position is not None and (letter := form_of_item(media, carrier)):
        remedy = Text("Set {place} to {code}.", context="code already quoted")
        code_name = in_a_sentence(letter) if letter.strip() else Text("blank")
        edit = SetPosition(spot.tag, spot.occurrence, spot.position, letter)
        return remedy.format(place=spot, code=code_name), (edit,)
    return Text("Correct {place}.").format(place=spot), ()
