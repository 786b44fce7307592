"""All that a record says about what it is. Records that say the same share one Evidence."""

from dataclasses import dataclass

from qa.evidence.model import Aspect, Claim, Flaw, Outcome, Recorded, Witness
from qa.marc.record import Field, Format, Repair


@dataclass(frozen=True, slots=True)
class Evidence:
    """`kind` is Leader/06 and `level` Leader/07, as they stand. `material` is a code of `qa.evidence.materials`.

    `fields` are the 336-338 (UNIMARC 181-183 and 203) in record order, and `recorded` is how they were understood.
    `language` is 040 $b (UNIMARC 100 $a/22-24); `conventions` has "rda" if 040 $e (801 $g) does.
    `gmd` is 245 $h (200 $b) without its brackets and punctuation, or None if there is none.
    `linked` says that there is an 856 with an address, whatever it links to.
    `inferred` weighs every witness but the recorded fields: it is what a missing field should say.
    `outcome` weighs them all: it is what the facets follow.
    `marks` are the finer things that the witnesses agree on, such as `blu-ray`: see `qa.evidence.marks`.
    `worded_in` is the language of cataloguing, as a two-letter tag, where 040 $b or the description shows it.
    """

    format: Format
    kind: str
    level: str
    material: str
    language: str
    conventions: tuple[str, ...]
    gmd: str | None
    linked: bool
    fields: tuple[Field, ...]
    recorded: tuple[Recorded, ...]
    claims: tuple[Claim, ...]
    flaws: tuple[Flaw, ...]
    repairs: tuple[Repair, ...]
    inferred: Outcome
    outcome: Outcome
    marks: frozenset[str] = frozenset()
    worded_in: str = ""

    def said_by(self, witness: Witness, topic: str = "") -> list[Claim]:
        """The witness's firm claims: those that a rule may hold against another field."""
        return [c for c in self.claims if c.witness == witness and c.firm and topic in ("", c.topic)]

    def recorded_for(self, aspect: Aspect) -> list[Recorded]:
        return [field for field in self.recorded if field.aspect == aspect]

    def recorded_codes(self, aspect: Aspect) -> tuple[str, ...]:
        return tuple(dict.fromkeys(code for field in self.recorded_for(aspect) for code in field.codes))
