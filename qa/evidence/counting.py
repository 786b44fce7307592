"""What an extent counts. "1 DVD player" counts a player, and "1 gizmo" nothing that area0 knows."""

import re
from functools import lru_cache

from qa.evidence.model import Allowed
from qa.evidence.words import Mention, Unit, folded, mentions, units, words_of

_CLAUSES = re.compile(r"[,;:()\[\]]|\.(?!\d)")
_NUMERAL = re.compile(r"\d+|[ivxlcdm]+|.")
_PRELOADED = ("audio-player", "video-player", "device")
_MANUSCRIPTS = ("t", "d", "f")
_PLAYER_FOR = {"i": "audio-player", "j": "audio-player", "g": "video-player"}


@lru_cache(maxsize=4096)
def counted_in(text: str, kind: str) -> tuple[Unit, ...]:
    """The units in a text, as `named_in` gives them, with equipment in place of what it plays.

    The quality `loose` is added where the first stands among unknown words, and `not-understood` where what is counted
    first is no unit. `kind` is Leader/06.
    """
    words = words_of(text)
    found = mentions(words, kind)
    known = {at for mention in found for at in range(mention.start, mention.end)}
    unknown = {at for at, word in enumerate(words) if at not in known and not _NUMERAL.fullmatch(word)}
    timed = kind in ("g", "i", "j") or any(_is_heard_or_watched(mention.unit) for mention in found)
    found = [mention for mention in found if not _counts_nothing(mention, words, kind, text, timed=timed)]
    things = [mention for mention in found if mention.unit.strength not in ("quality", "filler")]
    qualities = [mention.unit for mention in found if mention.unit.strength == "quality"]
    if not things:
        return (*qualities, units()["not-understood"]) if unknown else tuple(qualities)
    if things[0].start == 0 and things[0].unit.name == "pages" and any(t.unit.strength == "named" for t in things):
        # p. 2 s. 33 1/3 rpm: a "p." that counts nothing came with the template
        found, things = ([m for m in each if m.unit.strength != "implied"] for each in (found, things))
    head = things[0]
    start, end = _clause_of(text, head)
    if machine := _machine([thing for thing in things if thing.start < end], kind):
        return (machine, *qualities)
    rest = [mention.unit for mention in found if mention.unit.name not in ("filler", "equipment", *_PRELOADED)]
    if kind == "r" and isinstance(head.unit.meaning.media, Allowed) and head.unit.name != "read-along":
        return (units()["object"], *qualities)  # a reel or a disc, among things
    if kind == "r" and head.unit.name not in ("read-along", "audio-object", "object", "globe", "microscope-slide"):
        if any(thing.unit.name == "equipment" and thing.start < end for thing in things):
            return (units()["equipment"], *qualities)  # 1 VHS to DVD converter
        if not unknown.isdisjoint(range(start, end)):
            return (units()["object"], *qualities)  # 1 book light
    before, after = (not unknown.isdisjoint(span) for span in (range(start, head.start), range(head.end, end)[:1]))
    strength = "" if head.unit.name == "online" else head.unit.strength
    if (before and strength in ("named", "printed")) or (after and strength in ("named", "printed", "subject")):
        return (units()["object"], *qualities) if kind == "r" else (*rest, units()["loose"])
    if any(at + 1 in unknown and words[at].isdigit() for at in range(start)):
        return (*rest, units()["not-understood"])  # 1 ukulele, 1 booklet
    return tuple(rest)


def _counts_nothing(mention: Mention, words: list[str], kind: str, text: str, *, timed: bool) -> bool:
    """Hours, which are no leaves, in "1 DVD (2 h)"; illustrations, which are no score, in "47 p., music"."""
    if words[mention.start : mention.end] == ["music"]:
        return kind in ("a", "t") and ", music" in text
    return words[mention.start : mention.end] == ["h"] and timed


def _is_heard_or_watched(unit: Unit) -> bool:
    return unit.name == "spoken" or unit.meaning.media[:1] in (("s",), ("v",))


def _clause_of(text: str, head: Mention) -> tuple[int, int]:
    """The words between the marks of punctuation on either side of a unit."""
    start = end = 0
    for clause in _CLAUSES.split(folded(text)):
        if end <= head.start:
            start = end
        end += len(words_of(clause))
        if end >= head.end:
            break
    return start, end


def _machine(things: list[Mention], kind: str) -> Unit | None:
    """A player with nothing to put in it holds its own content, unless the leader says that it is only a thing."""
    run = things[:1]
    for thing in things[1:]:
        if thing.start == run[-1].end or run[0].unit.name in (*_PRELOADED, "equipment"):
            run.append(thing)
    names = [thing.unit.name for thing in run]
    player = next((name for name in names if name in _PRELOADED), "")
    loaded = (thing.unit for thing in run if thing.unit.name not in (*_PRELOADED, "online"))
    if "equipment" in (names[0], "" if player else names[-1]):
        return units()["equipment"]
    if player and kind in _MANUSCRIPTS:  # a tablet of clay, or of paper
        return units()["not-understood"]
    if player and (kind == "r" or any(unit.strength == "named" and unit.meaning.carrier for unit in loaded)):
        return units()["equipment"]
    return units()[_PLAYER_FOR.get(kind, player) if player == "device" else player] if player else None
