"""The kind of thing in patrons' words, from its main content and carrier."""

from collections.abc import Iterator

from qa.enrich.format_labels import LABELS
from qa.evidence.evidence import Evidence
from qa.evidence.model import Component

FORMATS = LABELS["format"]

_BY_CONTENT = {
    **dict.fromkeys(("cri", "crt", "crn", "crf", "crm", "crd"), "map"),
    **dict.fromkeys(("ntm", "tcm", "ntv", "tcn"), "score"),
    **dict.fromkeys(("tdf", "tcf"), "object"),
    "prm": "music-recording",
    "spw": "audiobook",
    "snd": "sound-recording",
    "cod": "dataset",
    "tci": "image",
}
_MOVING_BY_CARRIER = {"vd": "video-disc", "cd": "video-disc", "vf": "videocassette", "cr": "streaming-video"}
_TACTILE = ("tct", "tcm", "tci", "tcn", "tcf", "crt", "crn")
_HEARD = ("prm", "spw", "snd")


def formats_of(evidence: Evidence) -> tuple[str, ...]:
    """What comes with the resource does not count: a DVD with a booklet is not a book."""
    if evidence.material in ("kit", "archive"):
        return (evidence.material,)
    main = next((part for part in evidence.outcome.components if not part.accompanying), None)
    return tuple(dict.fromkeys(_formats(main, evidence))) if main else ()


def _formats(main: Component, evidence: Evidence) -> Iterator[str]:
    content, carrier = main.content, next(iter(main.carrier), "")
    said = {claim.says.en for claim in evidence.claims if not claim.accompanying}
    if said & {"game", "computer game"}:
        yield "game"
    elif "online system or service" in said or (carrier == "cr" and evidence.level == "i" and content == "txt"):
        yield "website"
    elif content == "cop":
        if evidence.outcome.confidence_in("content") != "low":
            yield "software"
    elif content in ("tdi", "tdm") or (main.media == "v" and content in _HEARD):
        yield "film" if main.media == "g" else _MOVING_BY_CARRIER.get(carrier, "video")
    elif content == "txt" or (content == "sti" and carrier == "nc"):
        yield from _reading_matter(main, evidence)
    elif content == "sti":
        yield "slide" if main.media in ("g", "p") else "image"
    elif content in _BY_CONTENT:
        yield _BY_CONTENT[content]
    if _BY_CONTENT.get(content) == "map":
        yield from (kind for kind in ("atlas", "globe") if kind in said)
    if content == "crd":
        yield "dataset"
    if content in _TACTILE:
        yield "braille"
    if "large print" in said and main.media == "n":
        yield "large-print"
    if content in _HEARD and carrier == "cr":
        yield "streaming-audio"
    if main.media == "h":
        yield "microform"
    if carrier in ("cd", "ce") and content not in ("tdi", "tdm"):
        yield "computer-disc"


def _reading_matter(main: Component, evidence: Evidence) -> Iterator[str]:
    electronic = main.media == "c"
    if evidence.level in ("a", "b"):
        yield "article"
    elif evidence.level == "s":
        yield "ejournal" if electronic else "journal"
    elif evidence.material == "manuscript":
        yield "manuscript"
    elif main.media == "g":
        yield "slide"
    elif main.media in ("n", "c", "h", ""):
        yield "ebook" if electronic else "book"
