"""From a leader, tags and field bytes to a record: its format, its encoding, and what is wrong with it.

Every shape ends here, which is why they all give the same results.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from struct import Struct

from qa.language import Text
from qa.marc import repairs
from qa.marc.batch import Shape
from qa.marc.encodings.codec import decode
from qa.marc.encodings.detection import detect, encoded_twice
from qa.marc.encodings.labels import declared_encoding
from qa.marc.encodings.names import MARC8, UTF8, canonical, display
from qa.marc.lazy import BLANK_MARKS, BLANKS, CODED_TAGS, LazyRecord, is_control
from qa.marc.leader import mend_leader
from qa.marc.markers import Marker
from qa.marc.record import Format, Repair
from qa.marc.refusals import Damaged
from qa.marc.settings import InputSettings

_NUMERIC_TAGS = frozenset(f"{number:03}" for number in range(1000))
_PLAIN = bytes(range(0x1F, 0x7F))
_PLAIN_LEADER = re.compile(r"[ -\"$-\[\]_-~]{24}").fullmatch
_BLANK_MARK = re.compile(f"[{re.escape(BLANK_MARKS)}]".encode()).search
_HASH, _CARET, _BACKSLASH = BLANK_MARKS.encode()
_CONTROL_BYTE = re.compile(rb"[\0-\x1e\x7f]").search
_CONTROL_CHARACTER = re.compile(r"[\0-\x1e\x7f]").search
_ODD_CODE = re.compile(rb"\x1f[\x80-\xff]").search
_UNIMARC_100 = re.compile(rb"..\x1fa[\d #]{8}[a-z |][ -~]{20}").match
_INDICATOR = bytes(range(0x20, 0x7F)).translate(None, BLANK_MARKS.encode())


@lru_cache(maxsize=256)
def _first_three_bytes(count: int) -> Callable[..., bytes]:
    return Struct("3s" * count).pack


class Assembler:
    def __init__(self, settings: InputSettings, shape: Shape | None) -> None:
        self.settings = settings
        self.override = "" if (encoding := canonical(settings.encoding)) == "auto" else encoding
        self._shape = shape
        self._format = None if settings.format == "auto" else settings.format
        places = (*settings.item_types, *settings.online_when)
        self._local_tags = (*settings.local_tags, *(Marker.parse(place).tag for place in places))

    def record(
        self,
        leader: str,
        tags: tuple[str, ...],
        bodies: Sequence[bytes],
        found: list[Repair],
        encoding: str = "",
        *,
        numeric: bool = False,
    ) -> LazyRecord:
        """`found` has the repairs so far. Give `encoding`, and that all tags are `numeric`, where the shape knows."""
        format = self._format or ("marc21" if "245" in tags else _format(tags, bodies))
        written = leader
        if not _PLAIN_LEADER(leader):
            written, leader_repairs = mend_leader(leader)
            found += leader_repairs
            leader = written.translate(BLANKS)
        if not tags and leader[5:6] != "d":
            raise Damaged(Text("The record has no fields."))
        regular = format == "marc21" and written == leader and _well_formed(tags, bodies)
        if not regular:
            found += _field_repairs(written, tags, bodies, format)
        if not (numeric or _NUMERIC_TAGS.issuperset(tags)):
            found += self._tag_repairs(tags)

        data = b"\x1f".join(bodies)
        if unusual := data.translate(None, _PLAIN):
            declared = declared_encoding(format, leader, tags, bodies)
            encoding = encoding or self.override or detect(data, declared or "", format)
            if declared not in (None, encoding) and (encoding == MARC8 or not unusual.isascii()):
                found.append(repairs.encoding_label(format, display(declared or ""), display(encoding)))
            text = decode(data, encoding)
            suspect = _CONTROL_BYTE(unusual) or "\ufffd" in text or _ODD_CODE(data)
            if suspect or encoded_twice(decode(unusual, encoding)):
                found += _text_repairs(tags, bodies, encoding)
                regular = False
        else:
            encoding = UTF8
        once_each = tuple({repair.kind: repair for repair in reversed(found)}.values())[::-1] if found else ()
        return LazyRecord(written, leader, tags, bodies, encoding, format, self._shape, regular, once_each)

    def _tag_repairs(self, tags: Sequence[str]) -> list[Repair]:
        odd = (tag for tag in tags if not (len(tag) == 3 and tag.isdigit()) and tag not in self._local_tags)
        return [] if (tag := next(odd, None)) is None else [repairs.at(repairs.NON_NUMERIC_TAG, tag)]


def _format(tags: Sequence[str], bodies: Sequence[bytes]) -> Format:
    """For a record without 245. UNIMARC has its title in 200 and coded data in 100, where MARC 21 has a name."""
    if "200" in tags or "181" in tags or "182" in tags:
        return "unimarc"
    return "unimarc" if "100" in tags and _UNIMARC_100(bodies[tags.index("100")]) else "marc21"


def _well_formed(tags: Sequence[str], bodies: Sequence[bytes]) -> bool:
    """Quickly: control fields come first and have no marks for blanks; the rest begin with indicators and a code."""
    controls = 0
    for tag in tags:
        if tag >= "010":
            break
        body = bodies[controls]
        if 0x1F in body or (tag in CODED_TAGS and (_HASH in body or _CARET in body or _BACKSLASH in body)):
            return False
        controls += 1
    starts = _first_three_bytes(len(tags) - controls)(*bodies[controls:])
    return starts[2::3] == starts.translate(None, _INDICATOR) == b"\x1f" * (len(tags) - controls)


def _field_repairs(leader: str, tags: Sequence[str], bodies: Sequence[bytes], format: Format) -> Iterator[Repair]:
    coded, broken = [("LDR", leader.encode())], []
    for tag, body in zip(tags, bodies, strict=True):
        if body[2:3] == b"\x1f" and 0x1F not in body[:2]:
            coded.append((tag, body[:2]))
        elif not is_control(tag, body):
            broken.append(tag)
        elif 0x1F in body:
            yield repairs.at(repairs.CONTROL_CHARACTER, tag)
        elif tag in CODED_TAGS:
            coded.append((tag, body))
    if broken:
        yield repairs.at(repairs.FIELD_STRUCTURE, broken[0])
    for tag, codes in coded:
        # In UNIMARC, # is how Sudoc writes a blank in every record.
        if (mark := _BLANK_MARK(codes)) and (format, mark[0]) != ("unimarc", b"#"):
            yield repairs.at(repairs.BLANK_MARKS, tag, mark=mark[0].decode())
            break


def _text_repairs(tags: Sequence[str], bodies: Sequence[bytes], encoding: str) -> Iterator[Repair]:
    for tag, body in zip(tags, bodies, strict=True):
        text = decode(body, encoding)
        if _CONTROL_CHARACTER(text):
            yield repairs.at(repairs.CONTROL_CHARACTER, tag)
        if "\ufffd" in text:
            yield repairs.at(repairs.INVALID_BYTES, tag, encoding=display(encoding))
        if _ODD_CODE(body):
            yield repairs.at(repairs.SUBFIELD_CODE, tag)
        if encoded_twice(text):
            yield repairs.at(repairs.DOUBLE_ENCODING, tag)
