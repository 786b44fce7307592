"""The evidence as the rules see it, with what several of them need worked out once."""

from collections import Counter
from copy import copy
from functools import cached_property, lru_cache
from typing import NamedTuple

from qa.evidence.evidence import Evidence
from qa.evidence.model import ASPECTS, Aspect, Claim, Outcome
from qa.evidence.votes import of_original
from qa.language import Text
from qa.marc.record import Field
from qa.rules.finding import Citation
from qa.rules.phrases import listed
from qa.rules.profile import Profile
from qa.rules.type_field import ASPECT_OF, Term, TypeField, intended_source, read_field
from qa.rules.unimarc_field import UnimarcField, disagreements, read_unimarc
from qa.vocab.crosswalk import content_to_rda, media_to_isbd, media_to_rda
from qa.vocab.marc_codes import media_of_carrier
from qa.vocab.sources import Vocabulary
from qa.vocab.statement import Content
from qa.vocab.terms import ListName, has_label, language_of, name, says_nothing


class Stated(NamedTuple):
    """What one field states about one aspect, as RDA codes. `contents` are the Area 0 forms that they came from."""

    field: Field
    occurrence: int
    subfield: str
    vocabulary: Vocabulary
    aspect: Aspect
    codes: tuple[str, ...]
    contents: tuple[Content, ...] = ()

    @property
    def says(self) -> Text:
        """In the words of the field's own vocabulary."""
        if self.contents:
            return listed(content.text() for content in self.contents)
        return listed(term_name(self.aspect, code, self.vocabulary) for code in self.codes)

    @property
    def citation(self) -> Citation:
        return Citation(self.field.tag, self.says, self.occurrence, self.subfield)


class Form(NamedTuple):
    """An Area 0 content form where it stands. `within` is its 336 and its $a, if it has that $a to itself."""

    content: Content
    citation: Citation
    within: tuple[TypeField, Term] | None = None


def term_name(aspect: Aspect, code: str, vocabulary: Vocabulary = "rda") -> Text:
    if aspect == "media" and vocabulary == "isbd" and (term := media_to_isbd(code).value):
        return name("media_type", term)
    return name(aspect, code)


class Case:
    """`fields` are the 336-338 of a MARC 21 record, and `unimarc` the 181-183 and 203 of a UNIMARC one.

    `codes` are the RDA codes that they state beyond doubt, and `media` those that 337 states or 338 implies.
    """

    def __init__(self, evidence: Evidence, profile: Profile) -> None:
        self.evidence = evidence
        self.profile = profile
        self.cataloguing_language = language_of(evidence.language)
        self.is_marc21 = evidence.format == "marc21"
        self.vocabulary = self._usual_vocabulary()
        self.fields, self.unimarc, self.stated, self.codes, self.media = _read(
            evidence.fields, self.is_marc21, self.cataloguing_language, self.vocabulary, tuple(profile.aliases.items())
        )

    def _usual_vocabulary(self) -> Vocabulary:
        """That of the record's own 336 and 337, failing which the profile's."""
        for field in self.evidence.fields:
            if field.tag in ("336", "337") and (source := intended_source(field.first("2"))):
                return source.vocabulary
        if self.profile.vocabulary == "auto":
            return "rda" if self.is_marc21 else "isbd"
        return "rda" if self.profile.vocabulary == "rda" else "isbd"

    def supposing(self, outcome: Outcome) -> "Case":
        """The case as it would stand if the fields said what the witnesses add up to."""
        supposed = copy(self)
        supposed.codes = {
            aspect: tuple(code for code in outcome.codes(aspect) if not says_nothing(aspect, code))
            for aspect in ASPECTS
        }
        supposed.media = _media_of(supposed.codes)
        return supposed

    @cached_property
    def as_inferred(self) -> "Case":
        return self.supposing(self.evidence.outcome)

    def grounds_for(self, aspect: Aspect, code: str) -> Citation | None:
        """The field that states a code. In a record that has no such field, the witness that makes the code sure."""
        if self.evidence.recorded_for(aspect):
            return next((field.citation for field in self.stated[aspect] if code in field.codes), None)
        sure = (v for v in self.evidence.outcome.values(aspect) if v.code == code and v.confidence == "high")
        claims = [claim for value in sure for claim in value.support if claim.firm and claim.codes(aspect)]
        best = max(claims, key=lambda claim: (claim.codes(aspect)[0] == code, claim.weight), default=None)
        return Citation.at(best.spot, best.says) if best else None

    @cached_property
    def has_fields_to_judge(self) -> bool:
        """Most records have each field once, just as area0 would write it, and so skip the rules on form and terms."""
        model = all(field.is_model for field in self.fields)
        return not model or len(set(self.evidence.fields)) < len(self.fields)

    def tagged(self, tag: str) -> list[TypeField]:
        return [field for field in self.fields if field.tag == tag]

    @cached_property
    def on_medium(self) -> list[Claim]:
        """The firm claims about media and carrier. "200 pages" tolerates a reproduction, but speaks for print."""
        return [
            claim._replace(media=("n",), carrier=tuple(code for code in claim.carrier if code[0] == "n"))
            if claim.witness == "extent" and of_original(claim)
            else claim
            for claim in self.evidence.claims
            if claim.firm and claim.media and claim.witness not in ("recorded", "leader")
        ]

    @cached_property
    def area0_fields(self) -> list[TypeField]:
        """The 336 and 337 in ISBD's terms."""
        return [field for field in self.fields if field.vocabulary == "isbd"]

    @cached_property
    def forms(self) -> list[Form]:
        forms = [
            Form(content, field.cite("a"), (field, term) if len(term.parsed.contents) == 1 else None)
            for field in self.area0_fields
            for term in field.terms
            if term.parsed and term.known
            for content in term.parsed.contents
        ]
        for stated in self.stated["content"] if self.unimarc else ():
            forms += (Form(content, stated.citation._replace(subfield="b")) for content in stated.contents)
        return forms

    @cached_property
    def known_language(self) -> str:
        """That of 040 $b, of the terms already there, of the profile or of the description; "" if none shows it."""
        if self.cataloguing_language:
            return self.cataloguing_language
        default = language_of(self.profile.language) if self.profile.language_stated else self.evidence.worded_in
        spoken = [
            known.languages
            for field in self.fields
            for term in field.terms
            if term.known and (known := term.parsed or term.match) and known.languages
        ]
        candidates = (default, "en", *spoken[0]) if spoken else ()
        return next((tag for tag in candidates if all(tag in each for each in spoken)), default)

    @property
    def language(self) -> str:
        """The language to write terms in, where some term must be written."""
        return self.known_language or "en"

    def can_word(self, list_name: ListName, key: str) -> bool:
        """Whether a new term can be given in the catalogue's own language."""
        return bool(self.known_language) and has_label(list_name, key, self.known_language)


class _Reading(NamedTuple):
    fields: list[TypeField]
    unimarc: list[UnimarcField]
    stated: dict[Aspect, list[Stated]]
    codes: dict[Aspect, tuple[str, ...]]
    media: tuple[str, ...]


@lru_cache(maxsize=1024)
def _read(
    recorded: tuple[Field, ...],
    is_marc21: bool,
    language: str,
    vocabulary: Vocabulary,
    aliases: tuple[tuple[str, str], ...],
) -> _Reading:
    """Cases with the same fields share the result, so no rule may change it."""
    fields, unimarc = [], []
    seen: Counter[str] = Counter()
    for field in recorded:
        if not is_marc21:
            unimarc.append(read_unimarc(field, seen[field.tag], language))
        elif field.tag in ASPECT_OF:
            fields.append(read_field(field, seen[field.tag], language, vocabulary, aliases))
        seen[field.tag] += 1
    stated = {aspect: _stated(fields, unimarc, aspect) for aspect in ASPECTS}
    codes = {aspect: tuple(dict.fromkeys(code for each in stated[aspect] for code in each.codes)) for aspect in ASPECTS}
    return _Reading(fields, unimarc, stated, codes, _media_of(codes))


def _stated(fields: list[TypeField], unimarc: list[UnimarcField], aspect: Aspect) -> list[Stated]:
    """Nothing, if a field is in doubt or says "other": it could stand for anything, and so contradicts nothing."""
    stated: list[Stated] = []
    for field in fields:
        if ASPECT_OF[field.tag] == aspect and field.vocabulary and field.defect != "empty":
            stated.append(_stated_by(field, field.vocabulary))
    if unimarc and not any(found.aspect == aspect for found in disagreements(tuple(unimarc))):
        stated += (
            Stated(coded.field, coded.occurrence, said.subfield, said.vocabulary, aspect, said.codes, said.contents)
            for coded in unimarc
            for said in coded.said
            if said.aspect == aspect
        )
    clear = all(field.codes and not any(says_nothing(aspect, code) for code in field.codes) for field in stated)
    return stated if clear else []


def _media_of(codes: dict[Aspect, tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*codes["media"], *map(media_of_carrier, codes["carrier"]))))


@lru_cache(maxsize=4096)
def _stated_by(field: TypeField, vocabulary: Vocabulary) -> Stated:
    aspect = ASPECT_OF[field.tag]
    contents: tuple[Content, ...] = ()
    subfield = next((terms[0].code for terms in (field.terms, field.codes, field.links) if terms), "")
    codes = field.keys
    if vocabulary == "isbd":
        statements = [term.parsed.statement for term in field.terms if term.parsed]
        contents = tuple(content for statement in statements for content in statement.contents)
        codes = tuple(content_to_rda(content).value for content in contents)
        if aspect == "media":
            codes = tuple(media_to_rda(term).value for statement in statements for term in statement.media)
    if field.defect == "conflict":
        # A term against "unspecified" still says what it says.
        named = {term.key for term in (*field.terms, *field.codes, *field.links)}
        doubtful = len(codes) > 1 or len(named) == len(codes)
    else:
        doubtful = bool(field.defect) and (vocabulary == "isbd" or len(codes) < len(field.terms))
    if doubtful or not all(codes) or field.defect == "another-list":
        codes = ()
    return Stated(field.field, field.occurrence, subfield, vocabulary, aspect, codes, contents)
