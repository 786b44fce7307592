"""The neutral model in which every witness speaks: RDA's MARC codes for content, media and carrier."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from qa.language import Text
from qa.marc.record import Field
from qa.vocab.statement import Content

Aspect = Literal["content", "media", "carrier"]
ASPECTS: tuple[Aspect, ...] = ("content", "media", "carrier")

# Among them "leader", "006", "007", "008", "gmd", "extent", "hint" and "recorded".
# In UNIMARC, "007" and "008" stand for the coded fields that do their job (100-135), "gmd" for 200 $b,
# "extent" for 215, and "recorded" for 181-183 and 203.
Witness = str
# What the library itself knows. It may choose among values in doubt, but never makes one sure or corrects a field.
LOCAL_WITNESSES = ("item-type", "holdings", "habit")
Source = Literal["recorded", "inferred", "corrected"]
Confidence = Literal["high", "medium", "low"]
CONFIDENCES: tuple[Confidence, ...] = ("high", "medium", "low")
Vocabulary = Literal["rda", "isbd", "other"]


class Spot(NamedTuple):
    """A place in a record. The leader's tag is `LDR`; `occurrence` counts from 0 among the fields with the tag."""

    tag: str
    occurrence: int = 0
    subfield: str = ""
    position: int | None = None
    length: int = 1

    def __str__(self) -> str:
        """As cataloguers name it: `Leader/06`, `007/00-01`, `336 $a`."""
        name = "Leader" if self.tag == "LDR" else self.tag
        if self.subfield:
            name += f" ${self.subfield}"
        if self.position is not None:
            name += f"/{self.position:02}"
            if self.length > 1:
                name += f"-{self.position + self.length - 1:02}"
        return name


class Allowed(tuple[str, ...]):
    """Codes that a claim allows without naming any: "direct electronic" allows a disc, but does not say "disc"."""

    __slots__ = ()


class Claim(NamedTuple):
    """What one place in the record says. Each list holds the codes that suit it, the likeliest first.

    The first is named, unless the list is `Allowed`. An empty list says nothing about that aspect.
    `value` is what stands at the spot, and `says` its meaning.
    `topic` tells a witness's claims apart: `type`, `form`, `file-type`, `map-type`, `visual-type`, `category`...
    A claim that is not `firm` (a blank, a malformed field, a hint) helps inference but never contradicts anything.
    An `accompanying` claim is about material that comes with the resource, such as 300 $e and the 007 for it.
    `weight` is its vote: 5 for a code made to say just this, down to 0.5 for a hint.
    """

    witness: Witness
    topic: str
    spot: Spot
    value: str
    says: Text
    content: tuple[str, ...] = ()
    media: tuple[str, ...] = ()
    carrier: tuple[str, ...] = ()
    firm: bool = True
    accompanying: bool = False
    weight: float = 1

    def codes(self, aspect: Aspect) -> tuple[str, ...]:
        return self.content if aspect == "content" else self.media if aspect == "media" else self.carrier


class Flaw(NamedTuple):
    """A malformed leader, 006, 007 or 008. `value` is the length found, or the code that MARC does not define."""

    kind: Literal["missing", "length", "code"]
    spot: Spot
    value: str = ""
    expected: str = ""


class Testimony(NamedTuple):
    """What one witness has to say."""

    claims: tuple[Claim, ...] = ()
    flaws: tuple[Flaw, ...] = ()


class Recorded(NamedTuple):
    """A 336, 337 or 338 (UNIMARC 181, 182, 183 or 203) as it was understood.

    `codes` are the RDA codes that the field stands for, whichever vocabulary it is written in.
    `group` ties the fields that describe one part: their $3, $8 or UNIMARC $6.
    `rivals` are the codes in $b where they are not those of the terms in $a.
    `forms` and `media_types` keep Area 0's own terms, which say things that RDA's codes cannot.
    """

    field: Field
    occurrence: int
    aspect: Aspect
    vocabulary: Vocabulary
    codes: tuple[str, ...]
    group: str = ""
    rivals: tuple[str, ...] = ()
    forms: tuple[Content, ...] = ()
    media_types: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Value:
    """One code of the outcome, with the claims for and against it."""

    code: str
    origin: Source
    confidence: Confidence
    support: tuple[Claim, ...] = ()
    against: tuple[Claim, ...] = ()


class Component(NamedTuple):
    """One content on one medium. Any of the three may be empty where nothing supports a value.

    `form` and `media_type` are the Area 0 terms where the record has its own.
    """

    content: str
    media: str
    carrier: tuple[str, ...]
    accompanying: bool = False
    form: Content | None = None
    media_type: str = ""


@dataclass(frozen=True, slots=True)
class Outcome:
    """What the witnesses add up to.

    The main component comes first. Material that only 300 $e tells of is a component, but never among the values.
    """

    content: tuple[Value, ...] = ()
    media: tuple[Value, ...] = ()
    carrier: tuple[Value, ...] = ()
    components: tuple[Component, ...] = ()

    def values(self, aspect: Aspect) -> tuple[Value, ...]:
        return self.content if aspect == "content" else self.media if aspect == "media" else self.carrier

    def codes(self, aspect: Aspect) -> tuple[str, ...]:
        return tuple([value.code for value in self.values(aspect)])

    def origin(self, aspect: Aspect) -> Source:
        origins = {value.origin for value in self.values(aspect)}
        return "corrected" if "corrected" in origins else "recorded" if "recorded" in origins else "inferred"

    def confidence_in(self, aspect: Aspect) -> Confidence:
        return max((value.confidence for value in self.values(aspect)), key=CONFIDENCES.index, default="low")

    @property
    def confidence(self) -> Confidence:
        return max(map(self.confidence_in, ASPECTS), key=CONFIDENCES.index)
