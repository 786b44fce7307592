"""One record of MARCXML, MarcXchange or Sudoc XML. Each is parsed alone, so no DTD or entity reaches the parser."""

import re
from collections.abc import Sequence
from functools import partial
from xml.etree.ElementTree import Element, ParseError, fromstring

from qa.language import Text
from qa.marc import repairs
from qa.marc.assembly import Assembler
from qa.marc.batch import Piece
from qa.marc.encodings.names import UTF8
from qa.marc.lazy import LazyRecord, is_control
from qa.marc.record import Repair
from qa.marc.refusals import Damaged
from qa.marc.shapes.plain_xml import plain_fields
from qa.marc.shapes.text import Layout, TextFields, as_text
from qa.marc.shapes.xml_envelope import split

__all__ = ["CLOSING", "OPENING", "layout", "parse", "split", "write"]

NAMESPACE = "http://www.loc.gov/MARC21/slim"
_SCHEMA_INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"
_DECLARATIONS = f'xmlns="{NAMESPACE}" xmlns:marc="{NAMESPACE}" xmlns:xsi="{_SCHEMA_INSTANCE}"'
OPENING = f'<?xml version="1.0" encoding="UTF-8"?>\n<collection {_DECLARATIONS}>\n'.encode()
CLOSING = b"</collection>\n"

_PREFIX = re.compile(r"[<\s]([A-Za-z_][\w.-]{0,40}):[A-Za-z_]", re.ASCII)
_FORBIDDEN = "\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
_CONTROL = re.compile(f"[{_FORBIDDEN}]|&#(?:x0*1?[0-9A-Fa-f]|0*(?:[12]?[0-9]|3[01]));")
_LOOSE = re.compile(r"<!\[CDATA\[.{0,9999}?\]\]>|&(?!#\d+;|#x[0-9A-Fa-f]+;)(\w{1,32};)?|<(?![/!?A-Za-z_])", re.DOTALL)
_ESCAPES = {ord(mark): f"&{name};" for mark, name in zip("&<>", ("amp", "lt", "gt"), strict=True)} | dict.fromkeys(
    (*range(31), 65534, 65535), " "
)
_FIELD = re.compile(rb"\s*<((?:[\w.-]+:)?)(leader|controlfield|datafield)\b(?:[^<>]*/>|.*?</\1\2\s*>)", re.DOTALL)


def parse(piece: Piece, assembler: Assembler) -> LazyRecord:
    record = _parse_plain(piece, assembler) or _parse_as_xml(piece, assembler)
    record.suppressed = piece.suppressed
    return record


def _parse_plain(piece: Piece, assembler: Assembler) -> LazyRecord | None:
    if assembler.override in ("", UTF8) and (plain := plain_fields(piece.data)):
        record = assembler.record(*plain, [], UTF8)
        # Only a parser can say whether XML allows a control character.
        if record.regular or all(repair.kind != "control-character" for repair in record.repairs):
            record.source = b"" if _is_marcxchange(piece.data) else piece.data
            return record
    return None


def _is_marcxchange(source: bytes) -> bool:
    return source.find(b"marcxchange", 0, source.find(b">")) >= 0


def _parse_as_xml(piece: Piece, assembler: Assembler) -> LazyRecord:
    text, fields = as_text(piece, assembler), TextFields()
    try:
        root = fromstring(f'<_ xmlns:marc="_" xmlns:xsi="_">{text.text}</_>')[0]
        portable = text.encoding == UTF8 and not text.repairs and not _is_marcxchange(piece.data)
    except (ParseError, IndexError):
        root, portable = _forgiving(text.text, fields.repairs), False
    if root.tag.rpartition("}")[2] != "record":
        raise Damaged(Text("The record's start tag is missing."))
    leader, tags, bodies = "", fields.tags, fields.bodies
    for element in root:
        get = element.get
        if (tag := get("tag")) is None:
            if element.tag.endswith("leader"):
                leader = leader or element.text or ""
            elif element.tag.endswith("field"):
                raise Damaged(Text("A field has no tag."))
            continue
        if len(element):
            body = (get("ind1") or " ")[0] + (get("ind2") or " ")[0]
            for subfield in element:
                code, value = subfield.get("code"), subfield.text or ""
                if code is None or len(code) != 1 or len(subfield):
                    code, value = _odd_subfield(subfield, assembler.settings.max_xml_depth)
                    fields.repairs.append(
                        repairs.at(repairs.SUBFIELD_CODE if len(subfield) == 0 else repairs.MARKUP, tag)
                    )
                body += f"\x1f{code}{value}"
        elif element.tag.endswith("datafield"):
            body = (get("ind1") or " ")[0] + (get("ind2") or " ")[0] + (element.text or "").strip()
        elif tag in ("LDR", "000") and not leader:
            leader = element.text or ""
            continue
        else:
            body = element.text or ""
        tags.append(tag)
        bodies.append(body)
    record = fields.assemble(leader, text, assembler)
    record.source = piece.data if portable else b""
    return record


def _forgiving(text: str, found: list[Repair]) -> Element:
    """Parse with the prefixes that ancestors declare, and then with the usual slips of home-made XML mended."""
    prefixes = set(_PREFIX.findall(text)) - {"xml", "xmlns"}
    opening = "<_" + "".join(f' xmlns:{prefix}="_"' for prefix in prefixes) + ">"
    # DEL is a control character that XML allows, so it is reported as in any other shape.
    without_controls = _CONTROL.sub("\x7f", text)
    mended = _LOOSE.sub(_escape_loose, without_controls)
    if (name := re.match(r"<([\w.:-]+)", mended)) and re.search(r"field\s*>\s*\Z", mended[-200:]):
        mended += f"</{name[1]}>"
    problem = ""
    for attempt in dict.fromkeys((without_controls, mended)):
        try:
            root = fromstring(f"{opening}{attempt}</_>")[0]
        except (ParseError, IndexError) as error:
            problem = problem or str(error).partition(":")[0]
            continue
        if attempt != without_controls:
            found.append(repairs.XML_SYNTAX)
        return root
    raise Damaged(Text("The record is not well-formed XML ({problem}).").format(problem=problem))


def _escape_loose(found: re.Match[str]) -> str:
    from html.entities import html5

    if found[0].startswith("<!"):
        return found[0]
    return "".join(f"&#{ord(character)};" for character in html5.get(found[1] or "", found[0]))


def _odd_subfield(subfield: Element, deepest: int) -> tuple[str, str]:
    level = [subfield]
    for _ in range(deepest):
        level = [child for element in level for child in element]
    if level:
        raise Damaged(Text("The record's XML is nested more than {deepest} levels deep.").format(deepest=deepest))
    code = subfield.get("code") or "a"
    return code[0], code[1:] + "".join(subfield.itertext())


def _attribute(value: str) -> str:
    return value.translate(_ESCAPES).replace("\x1f", " ").replace('"', "&quot;")


def write_leader(leader: str, prefix: str = "") -> bytes:
    return f"\n  <{prefix}leader>{leader.translate(_ESCAPES)}</{prefix}leader>".encode()


def write_field(tag: str, body: bytes, prefix: str = "") -> bytes:
    text = body.decode()
    if is_control(tag, body):
        data = text.translate(_ESCAPES).replace("\x1f", " ")
        return f'\n  <{prefix}controlfield tag="{_attribute(tag)}">{data}</{prefix}controlfield>'.encode()
    indicators, *subfields = text.split("\x1f")
    first, second = map(_attribute, indicators)
    lines = [f'\n  <{prefix}datafield tag="{_attribute(tag)}" ind1="{first}" ind2="{second}">']
    lines += [
        f'    <{prefix}subfield code="{_attribute(part[0])}">{part[1:].translate(_ESCAPES)}</{prefix}subfield>'
        for part in subfields
        if part
    ]
    return "\n".join((*lines, f"  </{prefix}datafield>")).encode()


def layout(source: bytes) -> Layout | None:
    spans = list(_FIELD.finditer(source))
    if not spans or spans[0][2] != b"leader" or b"<!" in source:
        return None
    opening, closing, prefix = source[: spans[0].start()], source[spans[-1].end() :], spans[0][1].decode()
    writers = partial(write_leader, prefix=prefix), partial(write_field, prefix=prefix)
    return Layout(opening, [span[0] for span in spans], closing, *writers)


def write(leader: str, tags: Sequence[str], bodies: Sequence[bytes]) -> bytes:
    return b"".join((b"<record>", write_leader(leader), *map(write_field, tags, bodies), b"\n</record>"))
