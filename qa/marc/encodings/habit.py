"""What the rest of a file says of a record whose own bytes leave its encoding open.

MARC-8's soft sign is Latin-1's §, and its ł is ±. This is settled as the file is cut, so that a record reads the same
in whichever batch or process it is parsed.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from qa.marc.assembly import Assembler
from qa.marc.batch import Piece
from qa.marc.encodings.detection import detect, evident_encoding
from qa.marc.encodings.labels import declared_encoding

_CONVINCING = 5  # records in one encoding, beyond those in any other
_LOOKAHEAD = 32 << 20
_MOST_WEIGHED = 1000  # weighing a record costs as much as checking it


class _Habit:
    """Of the records with one label. Those with another may have come from another system."""

    def __init__(self) -> None:
        self._votes: Counter[str] = Counter()
        self.encoding = ""
        self.settled = False

    def note(self, data: bytes) -> bool:
        """Whether the record's own bytes tell its encoding."""
        self._votes[evident := evident_encoding(data)] += 1
        ranked = [vote for vote in self._votes.most_common() if vote[0]]
        (first, most), (_, fewer) = [*ranked, ("", 0), ("", 0)][:2]
        self.encoding = first if most > fewer else ""
        self.settled = most - fewer >= _CONVINCING or self._votes.total() >= _MOST_WEIGHED
        return bool(evident)


def with_usual_encoding(pieces: Iterator[Piece], label: slice = slice(0)) -> Iterator[Piece]:
    """A doubtful piece is held back, with those after it, until the file has shown its habit.

    `label` is where a piece's bytes declare an encoding.
    """
    habits: defaultdict[bytes, _Habit] = defaultdict(_Habit)
    held: list[Piece] = []
    doubtful: list[tuple[Piece, _Habit]] = []
    awaited: set[_Habit] = set()
    size = 0

    def released() -> list[Piece]:
        for piece, habit in doubtful:
            piece.usual_encoding = habit.encoding
        return held

    for piece in pieces:
        if _is_legacy(data := piece.data):
            if (habit := habits[data[label]]).settled:
                piece.usual_encoding = habit.encoding
            elif not habit.note(data):
                doubtful.append((piece, habit))
                awaited.add(habit)
        if not doubtful:
            yield piece
            continue
        held.append(piece)
        size += len(data)
        if size > _LOOKAHEAD or all(habit.settled for habit in awaited):
            yield from released()
            held, doubtful, awaited, size = [], [], set(), 0
    yield from released()


def encoding_of(piece: Piece, assembler: Assembler, leader: str, tags: Sequence[str], bodies: Sequence[bytes]) -> str:
    """Empty where the file has nothing to add to the record's own bytes."""
    if not piece.usual_encoding or assembler.override or "245" not in tags:  # UNIMARC has another native encoding
        return ""
    declared = declared_encoding("marc21", leader.ljust(24), tags, bodies) or ""
    return detect(b"\x1f".join(bodies), declared, "marc21", piece.usual_encoding)


def _is_legacy(data: bytes) -> bool:
    if data.isascii():
        return 0x1B in data  # MARC-8's escape to another script
    try:
        data.decode()
    except UnicodeDecodeError:
        return True
    return False
