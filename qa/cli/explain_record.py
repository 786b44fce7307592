"""What each witness of one record says, and how the verdict followed."""

from collections.abc import Iterator

from qa.cli.explain_page import Page, Words
from qa.enrich.checker import Checker
from qa.enrich.format_labels import labels_for
from qa.enrich.result import Facets
from qa.errors import Area0Error
from qa.evidence.evidence import Evidence
from qa.evidence.model import ASPECTS, Claim, Value
from qa.language import Text, with_capital
from qa.marc.holdings import is_holdings
from qa.marc.identity import Identity
from qa.marc.reader import entries
from qa.marc.record import Deletion, Record
from qa.marc.settings import InputSettings
from qa.rules.phrases import ASPECT_NAMES, either, listed, place, places, plain, sentences
from qa.rules.profile import Profile
from qa.vocab.terms import name

_MOST_CODES = 3
_ORIGINS = {
    "recorded": Text("as recorded"),
    "inferred": Text("inferred"),
    "corrected": Text("corrected, because the recorded value is outvoted"),
}
_CONFIDENCES = {
    "high": Text("high confidence"),
    "medium": Text("medium confidence"),
    "low": Text("low confidence"),
}
_FILED_BY = {
    "format": Text("Format"),
    "subformat": Text("Subformat"),
    "platform": Text("Platform"),
    "access": Text("Access"),
}
_SET_ASIDE = {
    "deleted": Text("It is marked as deleted, and is not checked."),
    "skipped": Text("It is suppressed, or not bibliographic, and is not checked."),
}


def describe_record(page: Page, path: str, id: str, profile: Profile, settings: InputSettings) -> None:
    entry = _find(path, id, settings)
    checker = Checker(profile, settings)
    result = checker.check(entry)
    page.heading(f"{result.id}  {result.title}")
    if where := result.place:
        page.paragraph(Text("{file}, record {number}").format(**where._asdict()))
    if isinstance(entry, Deletion) or result.status in _SET_ASIDE:
        page.paragraph(_SET_ASIDE[result.status])
        return
    evidence = checker.explain(entry)
    page.heading(Text("What the record states"))
    nothing = Text("No content, media or carrier type.")
    page.verbatim([str(field) for field in evidence.fields] or [nothing])
    page.heading(Text("What the other witnesses say"))
    page.table((place(claim), _testimony(claim)) for claim in evidence.claims)
    page.heading(Text("Verdict, under the profile {name}").format(name=profile.name))
    facets = result.verdict.facets
    page.table([*_verdict(evidence), (Text("Area 0"), facets.statement), *_filing(facets, profile)])
    page.findings(result.findings)


def _find(path: str, id: str, settings: InputSettings) -> Record | Deletion:
    """The last entry with the id, as in a run. Without an id, the only record of the file."""
    identity, found, first = Identity(settings), None, ""
    for entry in entries([path], settings):
        if isinstance(entry, Record | Deletion) and not (found and is_holdings(entry)):  # Symphony's share the id
            own = entry.id if isinstance(entry, Deletion) else identity.id(entry)
            if found and not id:
                raise Area0Error(
                    Text('{path} holds several records. Give the id of one after it, such as "{first}".').format(
                        path=path, first=first
                    )
                )
            first = first or own
            if id in ("", own):
                found = entry
    if not found:
        hint = (
            Text(' Its ids are in {id_field}, and the first is "{first}".').format(
                id_field=settings.id_field, first=first
            )
            if first
            else ""
        )
        raise Area0Error(
            Text('{path} has no record with the id "{id}".{hint}').format(path=path, id=id, hint=hint)
            if id
            else Text("{path} has no readable record.").format(path=path)
        )
    return found


def _testimony(claim: Claim) -> Text:
    parts = [claim.says]
    for aspect in ASPECTS:
        if codes := claim.codes(aspect):
            more = [Text("others")] if codes[_MOST_CODES:] else []
            terms = either([*(name(aspect, code) for code in codes[:_MOST_CODES]), *more])
            parts.append(Text("| {aspect}: {terms}").format(aspect=ASPECT_NAMES[aspect], terms=terms))
    if claim.accompanying:
        parts.append(Text("(accompanying material)"))
    elif not claim.firm:
        parts.append(Text("(a hint only)"))
    return sentences(*parts)


def _verdict(evidence: Evidence) -> Iterator[tuple[Words, Words]]:
    for aspect in ASPECTS:
        title = with_capital(ASPECT_NAMES[aspect])
        if not (values := evidence.outcome.values(aspect)):
            yield title, Text("Nothing supports a value.")
        for value in values:
            yield title, sentences(name(aspect, value.code), _grounds(value))


def _filing(facets: Facets, profile: Profile) -> Iterator[tuple[Words, Words]]:
    for facet, labels in labels_for(profile).items():
        named = (sentences(labels.get(code, plain(code)), plain(f"({code})")) for code in getattr(facets, facet))
        if words := list(named):
            yield _FILED_BY[facet], listed(words)


def _grounds(value: Value) -> Text:
    parts = [
        Text("({code}): {origin}; {confidence}.").format(
            code=value.code, origin=_ORIGINS[value.origin], confidence=_CONFIDENCES[value.confidence]
        )
    ]
    for side, claims in (
        (Text("For: {places}."), value.support),
        (Text("Against: {places}."), value.against),
    ):
        if claims:
            parts.append(side.format(places=listed(places(claims))))
    return sentences(*parts)
