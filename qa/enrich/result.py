"""The outcome of checking one record."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from qa.evidence.model import Confidence as Confidence
from qa.evidence.model import Source
from qa.language import Lang, Text, verbatim
from qa.marc.record import Place
from qa.rules.finding import Finding

Status = Literal["ok", "warning", "error", "deleted", "skipped", "unreadable"]


class Origin(NamedTuple):
    content: Source = "inferred"
    media: Source = "inferred"
    carrier: Source = "inferred"


class Part(NamedTuple):
    """One content on one medium. A score with a CD has two parts, and a search must match within one."""

    content: str
    media: str
    carrier: tuple[str, ...]
    content_form: str
    qualification: tuple[str, ...]
    media_type: str


@dataclass(frozen=True, slots=True)
class Facets:
    """`content`, `media` and `carrier` are RDA's MARC codes; the next three are IFLA's English Area 0 terms.

    `format` is the kind of thing in patrons' words, such as `audiobook`, and `subformat` the finer kind, such as `cd`.
    `platform` is what a game runs on, and `access` has `online`, `physical` or both.
    """

    content: tuple[str, ...] = ()
    media: tuple[str, ...] = ()
    carrier: tuple[str, ...] = ()
    content_form: tuple[str, ...] = ()
    qualification: tuple[str, ...] = ()
    media_type: tuple[str, ...] = ()
    format: tuple[str, ...] = ()
    parts: tuple[Part, ...] = ()
    statement: Text = verbatim("")  # noqa: RUF009
    subformat: tuple[str, ...] = ()
    platform: tuple[str, ...] = ()
    access: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Verdict:
    """Everything that follows from a record's evidence.

    Records with the same evidence share one object, hashed by identity, so work derived from it can be cached cheaply.
    `recorded` holds the facets that 33X (or 181-183) alone would give, and `vocabulary` names their terms.
    `evidence` is a digest, stable from run to run, of what the witnesses say: a waiver lapses when it changes.
    """

    status: Status
    findings: tuple[Finding, ...] = ()
    facets: Facets = Facets()
    recorded: Facets = Facets()
    confidence: Confidence = "low"
    origin: Origin = Origin()  # noqa: RUF009
    material: str = ""
    vocabulary: Literal["rda", "isbd", "mixed", "none"] = "none"
    evidence: str = ""

    @property
    def missed(self) -> bool:
        """Whether its own 33X would keep it from a filter of content form or media type that it belongs under."""
        true, said = self.facets, self.recorded
        complete = {*true.content_form} <= {*said.content_form} and {*true.media_type} <= {*said.media_type}
        return not (complete and said.content_form)

    @property
    def wrong_filter(self) -> bool:
        """Whether they would put it under one that it does not belong under."""
        true, said = self.facets, self.recorded
        return not ({*said.content_form} <= {*true.content_form} and {*said.media_type} <= {*true.media_type})

    @property
    def findable(self) -> bool:
        return not (self.missed or self.wrong_filter)

    def to_dict(self, lang: Lang = "en") -> dict[str, Any]:
        facets = self.facets
        return {
            "status": self.status,
            "content": list(facets.content),
            "media": list(facets.media),
            "carrier": list(facets.carrier),
            "content_form": list(facets.content_form),
            "qualification": list(facets.qualification),
            "media_type": list(facets.media_type),
            "format": list(facets.format),
            "subformat": list(facets.subformat),
            "platform": list(facets.platform),
            "access": list(facets.access),
            "area0": facets.statement.say(lang),
            "confidence": self.confidence,
            "origin": self.origin._asdict(),
            "findings": [finding.to_dict(lang) for finding in self.findings],
        }


class Result(NamedTuple):
    """One record's verdict. It has an attribute for each key of a line of `area0 check --format jsonl`."""

    id: str
    title: str
    verdict: Verdict
    place: Place | None = None

    @property
    def status(self) -> Status:
        return self.verdict.status

    @property
    def content(self) -> tuple[str, ...]:
        return self.verdict.facets.content

    @property
    def media(self) -> tuple[str, ...]:
        return self.verdict.facets.media

    @property
    def carrier(self) -> tuple[str, ...]:
        return self.verdict.facets.carrier

    @property
    def content_form(self) -> tuple[str, ...]:
        return self.verdict.facets.content_form

    @property
    def qualification(self) -> tuple[str, ...]:
        return self.verdict.facets.qualification

    @property
    def media_type(self) -> tuple[str, ...]:
        return self.verdict.facets.media_type

    @property
    def format(self) -> tuple[str, ...]:
        return self.verdict.facets.format

    @property
    def subformat(self) -> tuple[str, ...]:
        return self.verdict.facets.subformat

    @property
    def platform(self) -> tuple[str, ...]:
        return self.verdict.facets.platform

    @property
    def access(self) -> tuple[str, ...]:
        return self.verdict.facets.access

    @property
    def area0(self) -> str:
        return self.verdict.facets.statement.en

    @property
    def confidence(self) -> Confidence:
        return self.verdict.confidence

    @property
    def origin(self) -> Origin:
        return self.verdict.origin

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.verdict.findings

    def to_dict(self, lang: Lang = "en") -> dict[str, Any]:
        return self.heading() | self.verdict.to_dict(lang)

    def heading(self) -> dict[str, Any]:
        """The keys that say which record this is. One that could not be read is known only by its place."""
        if self.verdict.status == "unreadable" and self.place:
            place = dict(zip(("file", "record", "offset"), self.place, strict=True))
            return {"id": self.id, "title": self.title, "place": place}
        return {"id": self.id, "title": self.title}
