"""Verdicts as they are stored: whole beside each record, and as rows of the `verdicts` and `patterns` tables."""

from base64 import b32encode
from functools import lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple, get_args

import msgspec
import pyarrow as pa

from qa.enrich.result import Verdict
from qa.language import Text
from qa.locale.keeping import as_column, json_of, with_wording, wording_of
from qa.marc.edits import Edit
from qa.rules.finding import Finding, Side
from qa.store.columns import FLAG, TEXT, TEXTS, columns

_EDITS = {kind.__name__: kind for kind in get_args(Edit)}
_CACHED = 4096

VERDICTS = pa.schema(
    [
        *columns(TEXT, "verdict status material vocabulary confidence"),
        *columns(FLAG, "missed wrong_filter"),
        *columns(TEXTS, "content media carrier content_form qualification media_type format pairs"),
        *columns(TEXTS, "subformat platform access"),
        *columns(TEXTS, "recorded_content_form recorded_media_type patterns"),
        *columns(TEXT, "area0_en area0_es origin_content origin_media origin_carrier"),
    ]
)
PATTERNS = pa.schema(
    [
        *columns(TEXT, "pattern rule severity tag clause message_en message_es fix_en fix_es"),
        ("safe", FLAG),
        ("wording", TEXT),
    ]
)


class Tabulated(NamedTuple):
    """What is derived from one verdict. `row` leaves out the witnesses, so that few rows serve a whole catalogue."""

    whole: bytes
    row: dict[str, Any]
    patterns: tuple[dict[str, Any], ...]


def digest(value: object) -> str:
    """Twelve characters, the longest string that DuckDB compares without following a pointer."""
    return b32encode(blake2b(msgspec.json.encode(value), digest_size=8).digest())[:12].decode().lower()


def pattern_key(finding: Finding) -> str:
    """The same for findings with the same cause and fix."""
    return digest((finding.rule, finding.severity, finding.tag, finding.text, finding.remedy, finding.safe))


@lru_cache(_CACHED)
def tabulate(verdict: Verdict) -> Tabulated:
    facets, recorded = verdict.facets, verdict.recorded
    patterns = {row["pattern"]: row for row in map(_pattern, verdict.findings)}
    row = {
        "status": verdict.status,
        "material": verdict.material,
        "vocabulary": verdict.vocabulary,
        "confidence": verdict.confidence,
        "missed": verdict.missed,
        "wrong_filter": verdict.wrong_filter,
        "content": facets.content,
        "media": facets.media,
        "carrier": facets.carrier,
        "content_form": facets.content_form,
        "qualification": facets.qualification,
        "media_type": facets.media_type,
        "format": facets.format,
        "subformat": facets.subformat,
        "platform": facets.platform,
        "access": facets.access,
        "pairs": sorted(
            {f"{part.content_form}|{part.media_type}" for part in facets.parts if part.content_form and part.media_type}
        ),
        "recorded_content_form": recorded.content_form,
        "recorded_media_type": recorded.media_type,
        "area0_en": facets.statement.en,
        "area0_es": facets.statement.es,
        **{f"origin_{aspect}": source for aspect, source in verdict.origin._asdict().items()},
        "patterns": list(patterns),
    }
    kinds = [_kinds(finding.edits) for finding in verdict.findings]
    sides = [[_kinds(side.edits) for side in getattr(finding, "sides", ())] for finding in verdict.findings]
    wording = msgspec.Raw(json_of(wording_of((verdict.findings, facets.statement))))
    whole = msgspec.json.encode({"verdict": verdict, "edits": kinds, "sides": sides, "wording": wording})
    return Tabulated(whole, {"verdict": digest(row), **row}, tuple(patterns.values()))


def _kinds(edits: tuple[Edit, ...]) -> list[str]:
    return [type(edit).__name__ for edit in edits]


def _pattern(finding: Finding) -> dict[str, Any]:
    return {
        "pattern": pattern_key(finding),
        "rule": finding.rule,
        "severity": finding.severity,
        "tag": finding.tag,
        "safe": finding.safe,
        "clause": finding.clause,
        "message_en": finding.text.en,
        "message_es": finding.text.es,
        "fix_en": finding.remedy.en,
        "fix_es": finding.remedy.es,
        "wording": as_column(finding.text, finding.remedy),
    }


@lru_cache(_CACHED)
def restore(whole: str) -> Verdict:
    stored = msgspec.json.decode(whole)
    sides = stored.get("sides") or [[] for _ in stored["edits"]]  # format 1 has none
    findings = tuple(map(_finding, stored["verdict"].pop("findings"), stored["edits"], sides))
    return with_wording(Verdict(**_typed(Verdict, stored["verdict"]), findings=findings), stored.get("wording"))


def _finding(stored: dict[str, Any], kinds: list[str], side_kinds: list[list[str]]) -> Finding:
    edits = _edits(stored.pop("edits"), kinds)
    sides = tuple(
        Side(Text(*remedy), _edits(theirs, of))
        for (remedy, theirs), of in zip(stored.pop("sides", ()), side_kinds, strict=True)
    )
    return Finding(**_typed(Finding, stored), edits=edits, sides=sides)


def _edits(stored: list[Any], kinds: list[str]) -> tuple[Edit, ...]:
    return tuple(msgspec.convert(edit, _EDITS[kind]) for edit, kind in zip(stored, kinds, strict=True))


def _typed(kind: type, stored: dict[str, Any]) -> dict[str, Any]:
    """Field by field, because msgspec cannot read a type that holds a union of dataclasses, as the edits are."""
    return {name: msgspec.convert(value, kind.__annotations__[name]) for name, value in stored.items()}
