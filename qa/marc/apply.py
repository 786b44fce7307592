"""Carries out edits. The result is a new record; the one given is not changed."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from qa.marc.edits import AddField, Edit, RemoveField, RemoveSubfield, ReplaceField, SetPosition
from qa.marc.encodings.names import UTF8
from qa.marc.lazy import LazyRecord, decode_field
from qa.marc.record import Field, Record, body_of

# Fields whose subfields end with the ISBD mark that introduces the next one.
_PUNCTUATED = re.compile(r"130|2[34]\d|[78]\d\d")
_SPACED_MARKS = (":", "/", "=", ";")
_LAST_MARK = re.compile(r"\]?\s*[:/=;,.]?\s*$")


def apply(record: Record, edits: Iterable[Edit]) -> Record:
    """Every edit names a field of the record as given, so their order matters only where they clash.

    Of two edits that replace or remove one field the first is carried out. An edit whose field is absent does nothing.
    """
    leader = record.leader
    fields: list[Field | None] = list(record.all_fields())
    places: dict[str, list[int]] = {}
    for index, field in enumerate(record.all_fields()):
        places.setdefault(field.tag, []).append(index)
    touched: set[int] = set()
    settled: set[int] = set()
    added: list[Field] = []

    for edit in edits:
        if isinstance(edit, AddField):
            added.append(edit.field)
            continue
        if isinstance(edit, SetPosition) and edit.tag == "LDR":
            leader = _overwritten(leader, edit)
            continue
        if not 0 <= edit.occurrence < len(places.get(edit.tag, ())):
            continue
        index = places[edit.tag][edit.occurrence]
        if index in settled or (old := fields[index]) is None:
            continue
        if isinstance(edit, SetPosition):
            fields[index] = old._replace(data=_overwritten(old.data, edit))
        elif isinstance(edit, RemoveSubfield):
            fields[index] = _without(old, edit.code)
        elif index not in touched:
            settled.add(index)
            if isinstance(edit, ReplaceField) and edit.field.tag != edit.tag:
                added.append(edit.field)
            fields[index] = None if isinstance(edit, RemoveField) or edit.field.tag != edit.tag else edit.field
        touched.add(index)

    kept = [field for field in fields if field is not None]
    for field in added:
        kept.insert(_place_for(field.tag, [each.tag for each in kept]), field)
    return record.with_fields(leader, kept)


def with_added(record: Record, field: Field) -> Record:
    """As `apply` adds a field. ASCII is the same in every encoding, so the other fields can then stay bytes."""
    if isinstance(record, LazyRecord) and record.regular and (body := _in_ascii(field)):
        return record.with_body(_place_for(field.tag, record.tags), field.tag, body)
    return apply(record, [AddField(field)])


@lru_cache(maxsize=1024)
def _in_ascii(field: Field) -> bytes:
    """Empty unless it is a data field whose bytes would be read back as this very field."""
    body = body_of(field).encode()
    sound = field.subfields and body.isascii() and decode_field(field.tag, body, UTF8, "marc21") == field
    return body if sound else b""


def _overwritten(data: str, edit: SetPosition) -> str:
    return data[: edit.position].ljust(edit.position) + edit.value + data[edit.position + len(edit.value) :]


def _place_for(tag: str, tags: Sequence[str]) -> int:
    """The place with the fewest fields on the wrong side, for exports often have some out of tag order."""
    best = misplaced = fewest = 0
    for index, other in enumerate(tags, 1):
        if other.isdigit():
            misplaced += 1 if other > tag else -1
            if misplaced < fewest:
                best, fewest = index, misplaced
            elif other == tag:
                best = index
    return best


def _without(field: Field, code: str) -> Field | None:
    kept: list[tuple[str, str]] = []
    for index, (found, value) in enumerate(field.subfields, 1):
        if found != code:
            kept.append((found, value))
        elif kept and kept[-1][0].isalpha() and _PUNCTUATED.fullmatch(field.tag):
            kept[-1] = (kept[-1][0], _joined(kept[-1][1], value, last=index == len(field.subfields)))
    return field._replace(subfields=tuple(kept)) if kept else None


def _joined(before: str, removed: str, *, last: bool) -> str:
    """`Title` and `[videorecording] /` give `Title /`. Whatever follows the bracketed words is kept."""
    if "[" in removed and "]" in removed:
        tail = removed.partition("]")[2].strip()
    else:
        mark = _LAST_MARK.search(removed)
        tail = mark[0].strip() if mark else ""
    if tail.startswith("]"):
        # One pair of brackets held both a supplied title and the removed words.
        before = before.rstrip() + "]" if before.count("[") > before.count("]") else before
        tail = tail[1:].lstrip()
    if not tail and not last:
        return before
    before = before.rstrip()
    if before.endswith((*_SPACED_MARKS, ",")):
        before = before[:-1].rstrip()
    if tail.startswith(".") and not tail.startswith("..."):
        return before + (tail[1:] if before.endswith(".") else tail)
    return before + tail if tail.startswith(",") or not tail else f"{before} {tail}"
