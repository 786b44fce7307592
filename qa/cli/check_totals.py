"""The summary that ends `area0 check`."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from qa.enrich.result import Verdict
from qa.language import Lang, Text, figure
from qa.rules.finding import SEVERITY_NAMES, Severity, severity_width

_STATUS_WORDS = {
    "ok": Text.plural("{count} ok", "{count} ok"),
    "warning": Text.plural("{count} with warnings", "{count} with warnings"),
    "error": Text.plural("{count} with errors", "{count} with errors"),
    "deleted": Text.plural("{count} deleted", "{count} deleted"),
    "skipped": Text.plural(
        "{count} skipped (holdings, authority or suppressed)", "{count} skipped (holdings, authority or suppressed)"
    ),
    "unreadable": Text.plural("{count} unreadable", "{count} unreadable"),
}
_RECORDS = Text.plural("{count} record", "{count} records")
_TOTALS = Text("{records}: {parts}.")
_BY_RULE = Text("Records by rule (area0 explain RULE says more):")


class Tally(NamedTuple):
    """What a verdict adds to the totals: its status, and the severity and rule of its findings."""

    status: str
    rules: frozenset[tuple[Severity, str]]

    @classmethod
    def of(cls, verdict: Verdict) -> "Tally":
        return cls(verdict.status, frozenset((finding.severity, finding.rule) for finding in verdict.findings))


class Totals(Counter[Tally]):
    def any_at(self, severities: Collection[str]) -> bool:
        return any(severity in severities for tally in self for severity, _ in tally.rules)

    def in_one_line(self, lang: Lang) -> str:
        counts = {word: sum(n for tally, n in self.items() if tally.status == s) for s, word in _STATUS_WORDS.items()}
        parts = ", ".join(word.format(count=count).say(lang) for word, count in counts.items() if count)
        records = _RECORDS.format(count=self.total()).say(lang)
        return _TOTALS.format(records=records, parts=parts).say(lang) if parts else f"{records}."

    def in_full(self, lang: Lang) -> str:
        records: Counter[tuple[Severity, str]] = Counter()
        for tally, count in self.items():
            records.update(dict.fromkeys(tally.rules, count))
        order = list(SEVERITY_NAMES)
        lines = [
            f"{figure(count).say(lang):>9}  {SEVERITY_NAMES[severity].say(lang):{severity_width(lang)}}  {rule}"
            for (severity, rule), count in sorted(records.items(), key=lambda r: (order.index(r[0][0]), -r[1], r[0]))
        ]
        return "\n".join([*([_BY_RULE.say(lang), *lines, ""] if lines else []), self.in_one_line(lang), ""])
