"""The directory of an ISO 2709 record: confirming a sound one quickly, and finding the fields despite a wrong one."""

import re
from binascii import unhexlify
from functools import lru_cache
from operator import itemgetter
from struct import Struct

from qa.language import Text
from qa.marc import repairs
from qa.marc.record import Repair
from qa.marc.refusals import Damaged

LONGEST_RECORD = 99_999
LONGEST_FIELD = 9_999

_ENTRY = re.compile(r"(...)([0-9]{4})([0-9]{5})", re.DOTALL)
_LEADER_SIZES = sorted(range(13, 36), key=lambda size: abs(size - 24))

Fields = list[tuple[str, bytes]]


class _Entries:
    """Checks all the entries of a directory at once, as lanes of 48 bits in one integer.

    Taking them one by one would cost more than all the rest of reading a record.
    """

    def __init__(self, count: int) -> None:
        self.base_address = b"%05d" % (25 + 12 * count)
        self.starts = Struct(">" + "H4x" * count).unpack
        self._pack = Struct(">" + "2xI" * count).pack
        lanes = "000FFFFFFFFF", "0F0F0F0F0F0F", "00FF00FF00FF", "00000000FFFF", "000000000001"
        self._masks = [int(lane * count, 16) for lane in lanes]

    def describe(self, packed: bytes, bodies: list[bytes]) -> bool:
        without_tags, nibbles, octets, last_four, ones = self._masks
        # Read as hexadecimal, each digit has four bits. Join them in twos, in fours, then all nine.
        numbers = int.from_bytes(packed) & without_tags
        numbers -= (16 - 10) * (numbers >> 4 & nibbles)
        numbers -= (256 - 100) * (numbers >> 8 & octets)
        numbers = (numbers & last_four) + (numbers >> 16 & last_four) * 10**4 + (numbers >> 32 & last_four) * 10**8
        lengths = int.from_bytes(self._pack(*map(len, bodies))) + ones
        offsets = numbers - lengths * 10**5
        return offsets == (offsets + lengths) >> 48  # each field starts where the one before it ends


_entries = lru_cache(maxsize=256)(_Entries)
# The tag for an entry's first four digits, read as hexadecimal. Sharing these strings spares making and hashing them.
_TAGS = [tag for number in range(0x99A) for tag in (f"{number:03x}",) * 16]


def sound_tags(head: bytes, bodies: list[bytes], size: int) -> tuple[str, ...]:
    """The tags, if the leader and directory in `head` are exactly right for these two or more fields, in this order."""
    directory, count = head[24:], len(bodies)
    if len(directory) != 12 * count or not head.startswith(b"%05d" % size):
        return ()
    if not (numeric := directory.isdigit()):
        directory = b"".join([b"000" + directory[at + 3 : at + 12] for at in range(0, len(directory), 12)])
        if not directory.isdigit():
            return ()
    entries, packed = _entries(count), unhexlify(directory)
    if head[12:17] != entries.base_address or not entries.describe(packed, bodies):
        return ()
    if numeric:
        tags: tuple[str, ...] = itemgetter(*entries.starts(packed))(_TAGS)
        return tags
    return tuple(head[at : at + 3].decode("latin-1") for at in range(24, len(head), 12))


def recover(data: bytes) -> tuple[str, tuple[str, ...], list[bytes], list[Repair]]:
    """The leader, the tags, the fields' bytes, and what was wrong."""
    start, terminator, area = data.partition(b"\x1e")
    if not terminator:
        raise Damaged(Text("These bytes have no leader and directory."))
    head = start.decode("latin-1")
    terminated = area.endswith(b"\x1d")
    area = area.removesuffix(b"\x1d") if terminated else area.rstrip(b"\r\n\0 ")
    bodies = area.removesuffix(b"\x1e").split(b"\x1e") if area else []

    size, fields = 24, _by_directory(head, area)
    sound = fields is not None and len(fields) == len(bodies) and area[-1:] in b"\x1e"
    if fields is None and (terminated or area.endswith(b"\x1e")):
        size, fields, sound = _by_terminators(head, bodies)
    if fields is None:
        raise Damaged(Text("The directory does not match the fields: part of the record is missing or overwritten."))

    found = []
    if len(data) > LONGEST_RECORD or any(len(body) >= LONGEST_FIELD for body in bodies):
        found.append(repairs.OVERSIZE)
    else:
        if not terminated:
            found.append(repairs.NO_TERMINATOR)
        elif size == 24 and head[:5] != f"{len(data):05}":
            found.append(repairs.RECORD_LENGTH)
        if not sound or (size == 24 and head[12:17] != f"{len(head) + 1:05}"):
            found.append(repairs.DIRECTORY)
    leader = head[:size]
    if size == 25 and head[:6] == str(len(data) - 1):  # a length of six digits
        leader = f"{LONGEST_RECORD}{head[6:25]}"
    return leader, tuple(tag for tag, _ in fields), [body for _, body in fields], found


def _by_directory(head: str, area: bytes) -> Fields | None:
    """The directory holds if its entries, in any order, cover the data area. The standard allows any order."""
    entries = [(tag, int(length), int(offset)) for tag, length, offset in _ENTRY.findall(head, 24)]
    if 24 + 12 * len(entries) != len(head):
        return None
    end = unterminated = 0
    for _, length, offset in sorted(entries, key=lambda entry: entry[2]):
        if offset != end or not length:
            return None
        end += length
        unterminated += area[end - 1 : end] != b"\x1e"
    if end != len(area) or unterminated > 1 or (unterminated and area.count(b"\x1e") == len(entries)):
        return None
    return [(tag, area[offset : offset + length - 1]) for tag, length, offset in entries]


def _by_terminators(head: str, bodies: list[bytes]) -> tuple[int, Fields | None, bool]:
    """Pair the tags with the fields in order. Also gives the leader's size, and whether all the numbers were right."""
    numbers, offset = [], 0
    for body in bodies:
        numbers.append(f"{len(body) + 1:04}{offset:05}")  # wider than 9 where a writer overflowed
        offset += len(body) + 1
    for size in _LEADER_SIZES:
        at, tags, right = size, [], 0
        for expected in numbers:
            tags.append(head[at : at + 3])
            matches = head.startswith(expected, at + 3)
            right += matches
            at += 3 + (len(expected) if matches else 9)
        # A leader of another size is believed only where the numbers bear it out.
        if at == len(head) and (size == 24 or 2 * right > len(bodies)):
            return size, list(zip(tags, bodies, strict=True)), right == len(bodies)
    return 24, None, False
