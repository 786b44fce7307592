"""The kinds of material by which results are broken down. They follow the leader, whatever the other fields say."""

from qa.language import Text

MATERIALS = {
    "book": Text("Books"),
    "serial": Text("Serials"),
    "manuscript": Text("Manuscripts"),
    "map": Text("Maps"),
    "score": Text("Scores"),
    "music-recording": Text("Music recordings"),
    "sound-recording": Text("Other sound recordings"),
    "video": Text("Videos, films and slides"),
    "image": Text("Pictures"),
    "object": Text("Objects"),
    "computer-file": Text("Computer files"),
    "kit": Text("Kits"),
    "archive": Text("Archives"),
    "unknown": Text("Unknown"),
}
_BY_TYPE = {
    "a": "book",
    "t": "manuscript",
    "c": "score",
    "d": "score",
    "e": "map",
    "f": "map",
    "g": "video",
    "i": "sound-recording",
    "j": "music-recording",
    "k": "image",
    "m": "computer-file",
    "o": "kit",
    "p": "archive",
    "r": "object",
}


def material_of(kind: str, level: str) -> str:
    """From MARC 21's Leader/06 and 07."""
    return "serial" if kind == "a" and level in ("b", "i", "s") else _BY_TYPE.get(kind, "unknown")
