"""Which records are electronic resources, and how each is reached."""

from functools import lru_cache
from typing import Literal

from qa.language import Text
from qa.marc.record import Record
from qa.rules.packs.practice import conventions, elements, evidence_of
from qa.rules.packs.wording import says
from qa.rules.rule import Pack

Access = Literal["local", "remote", "unknown"]


def is_described_as_electronic(record: Record) -> bool:
    """An 856, or a 007 for an online version or an accompanying disc, does not make it so; nor does 33X alone."""
    if record.format != "marc21":
        return False
    if record.leader[6] == "m" or any(says(h.text, "er.gmd", "er.older_gmd") for h in elements(record, "245", "h")):
        return True
    evidence = evidence_of(record)
    return any(claim.media == ("c",) for claim in evidence.said_by("008", "form")) or (
        says(extent_of(record), "er.online", "er.for_computer") and evidence.inferred.codes("media")[:1] == ("c",)
    )


def extent_of(record: Record) -> str:
    return " ".join(element.text for element in elements(record, "300", "a"))


def player_disc(record: Record) -> Literal["audio", "video"] | None:
    """An audio CD or a video DVD, which need no computer."""
    extent = " ".join(element.text for element in elements(record, "300", "ab"))
    details = " ".join(element.text for tag in ("347", "538") for element in elements(record, tag, "ab"))
    if (
        says(extent, "er.online")
        or says(f"{extent} {details}", "er.for_computer")
        or record.control("008")[26:27] == "g"
    ):
        return None
    return "audio" if says(extent, "er.audio_disc") else "video" if says(extent, "er.video_disc") else None


@lru_cache(maxsize=1)
def access(record: Record) -> Access:
    if says(extent_of(record), "er.online"):
        return "remote"
    if says(extent_of(record), "er.carrier"):
        return "local"
    carriers = [code for code in evidence_of(record).outcome.codes("carrier") if code.startswith("c")]
    if not carriers or carriers == ["cz"]:
        return "remote" if record.fields("856") else "unknown"
    return "remote" if "cr" in carriers else "local"


def is_held(record: Record) -> bool:
    """Whether its description is ours to judge.

    A reproduction (533) describes its original, and a disc for a player has one fault: that it is here at all.
    """
    return conventions(record) != "other" and not record.fields("533") and not player_disc(record)


PACK = Pack("isbd-er", Text("Electronic resources"), applies=is_described_as_electronic)


def example(*lines: str, remote: bool = False, file_type: str = "m") -> str:
    """A record for a rule's examples."""
    coded = f"200101s2005    sp      {'o' if remote else 'q'}  {file_type}        spa d".replace(" ", "\\")
    return "\n".join(("=LDR  00000nmm a2200000 i 4500", f"=008  {coded}", *lines))
