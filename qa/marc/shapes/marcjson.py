"""MARC-in-JSON: an array of records, one record to a line, or records one after another."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec

from qa.language import Text
from qa.marc import repairs
from qa.marc.assembly import Assembler
from qa.marc.batch import Piece, cut_short
from qa.marc.encodings.names import UTF8
from qa.marc.lazy import LazyRecord, is_control
from qa.marc.refusals import Damaged
from qa.marc.shapes.text import TextFields, as_text
from qa.marc.window import Window


def _braces(depth: int) -> bytes:
    inner = b"|" + _braces(depth - 1) if depth else b""
    return rb'\{(?:[^{}"]++|"[^"\\]*+(?:\\.[^"\\]*+)*+"' + inner + rb")*+\}"


_OBJECT = re.compile(_braces(7))
_BETWEEN = re.compile(rb"(?:[\s,\0\x1a\x1e]|\xef\xbb\xbf)*+")
_WRAPPER = re.compile(rb'\{(?:\s*"\w+"\s*:\s*(?:\d+|"[^"]*")\s*,)*\s*"(?:records|collection)"\s*:\s*\[')
_WRAPPER_END = re.compile(rb"[^{}]{0,4000}\}")
# A quotation mark within a string is escaped, so this is never matched inside one.
_NEXT_RECORD = re.compile(rb'\{\s*"(?:leader|fields)"\s*:|(?<=\n)\{"\w+": ?"[^\n]*"leader"')


def split(window: Window) -> Iterator[Piece]:
    arrays, wrapped = 0, False
    while start := _next_byte(window):
        if start == b"[":
            arrays += len(window.take(1))
        elif start == b"]":
            arrays -= len(window.take(1))
        elif not arrays and wrapped and (end := _WRAPPER_END.match(window.peek(4096))):
            wrapped = not window.take(end.end())
        elif not arrays and (wrapper := _WRAPPER.match(window.peek(512))):
            arrays, wrapped = 1, bool(window.take(wrapper.end()))
        elif size := _extent(window):
            offset, data = window.offset, window.take(size)
            yield Piece(offset, data.rstrip(b", \t\r\n"))
        else:
            offset, rest = window.offset, window.take_rest()
            if arrays > 0 and re.search(rb"\}\s*\]\s*\Z", rest[-200:]) and rest.count(b"]") > rest.count(b"["):
                yield Piece(offset, rest.rstrip()[:-1].rstrip())  # the last record is damaged, and the array is closed
            else:
                yield cut_short(offset, rest) if arrays > 0 or rest.startswith(b"{") else Piece(offset, rest)
            return
    if arrays > 0 or wrapped:
        yield cut_short(window.offset)


def _next_byte(window: Window) -> bytes:
    while window.peek(3) and (between := _BETWEEN.match(window.data, window.at)) and between[0]:
        window.take(len(between[0]))
    return window.peek(1)


def _extent(window: Window) -> int:
    """The size of the object here, or of the damage up to the next record; 0 if the file ends first."""
    window.peek(1 << 16)
    while True:
        whole = _OBJECT.match(window.data, window.at)
        following = _NEXT_RECORD.search(window.data, window.at + 1, whole.end() if whole else len(window.data))
        if whole and not following:
            return len(whole[0])
        if following:
            return following.start() - window.at
        if not window.more():
            return 0


def parse(piece: Piece, assembler: Assembler) -> LazyRecord:
    text, fields = as_text(piece, assembler), TextFields()
    try:
        document = msgspec.json.decode(text.text)
    except (msgspec.DecodeError, RecursionError):
        document = _forgiving(text.text)
        fields.repairs.append(repairs.JSON_SYNTAX)
    try:
        leader = _string(document.get("leader"))
        for field in document["fields"]:
            for tag, content in field.items():
                fields.tags.append(tag)
                fields.bodies.append(_body(tag, content, fields) if isinstance(content, dict) else _string(content))
    except (AttributeError, KeyError, TypeError):
        raise Damaged(Text('This is JSON, but not a record with "leader" and a list of "fields".')) from None
    record = fields.assemble(leader, text, assembler)
    record.source = piece.data if text.encoding == UTF8 and not fields.repairs else b""
    return record


def _forgiving(text: str) -> Any:
    try:
        # Written out again, half a surrogate pair becomes a question mark.
        return json.loads(json.dumps(json.loads(text, strict=False), ensure_ascii=False).encode(errors="replace"))
    except (ValueError, RecursionError) as error:
        problem = getattr(error, "msg", "nested too deep").removesuffix(" at")
        raise Damaged(Text("The record is not valid JSON ({problem}).").format(problem=problem)) from None


def _string(value: object) -> str:
    if isinstance(value, dict | list):
        raise TypeError
    return "" if value is None else str(value)


def _body(tag: str, content: dict[str, Any], fields: TextFields) -> str:
    body = (_string(content.get("ind1")) or " ")[0] + (_string(content.get("ind2")) or " ")[0]
    for subfield in content["subfields"]:
        for code, value in subfield.items():
            if len(code) != 1:
                fields.repairs.append(repairs.at(repairs.SUBFIELD_CODE, tag))
            body += f"\x1f{code or 'a'}{value if type(value) is str else _string(value)}"
    return body


def write(leader: str, tags: Sequence[str], bodies: Sequence[bytes]) -> bytes:
    fields: list[dict[str, object]] = []
    for tag, body in zip(tags, bodies, strict=True):
        if is_control(tag, body):
            fields.append({tag: body.decode()})
        else:
            indicators, *parts = body.decode().split("\x1f")
            subfields = [{part[0]: part[1:]} for part in parts if part]
            fields.append({tag: {"ind1": indicators[0], "ind2": indicators[1], "subfields": subfields}})
    return msgspec.json.encode({"leader": leader, "fields": fields})
