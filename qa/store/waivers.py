"""Findings that a cataloguer has judged and set aside."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Literal

import pyarrow as pa
from msgspec import Struct, field

from qa.store.columns import TEXT, columns
from qa.store.manifest import Versioned

State = Literal["active", "expired", "lapsed"]


class Waiver(Struct, frozen=True, kw_only=True):
    """It holds through the day that it `expires`, and while the finding rests on the same `evidence`.

    `aliases` are the digests that later rules have made of that same evidence.
    """

    id: str
    rule: str
    reason: str
    expires: date | None = None
    by: str = ""
    made: datetime
    evidence: str
    aliases: tuple[str, ...] = ()


class Waivers(Versioned, kw_only=True):
    waivers: list[Waiver] = field(default_factory=list)

    def remove(self, id: str, rule: str) -> bool:
        before = len(self.waivers)
        self.waivers = [waiver for waiver in self.waivers if (waiver.id, waiver.rule) != (id, rule)]
        return len(self.waivers) < before


def granted(waivers: Iterable[Waiver]) -> pa.Table:
    """A row for each record, rule and evidence that is waived."""
    rows = [
        {"id": each.id, "rule": each.rule, "evidence": evidence}
        for each in waivers
        for evidence in (each.evidence, *each.aliases)
    ]
    return pa.Table.from_pylist(rows, pa.schema(columns(TEXT, "id rule evidence")))
