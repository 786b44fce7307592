"""The summary that ends `area0 check`."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from qa.enrich.result import Verdict
from qa.language import Lang, Text, agreeing, figure
from qa.rules.finding import SEVERITY_NAMES, Severity, severity_width

_STATUS_WORDS = {
    "ok": Text("ok", "correcto(s)"),
    "warning": Text("with warnings", "con avisos"),
    "error": Text("with errors", "con errores"),
    "deleted": Text("deleted", "borrado(s)"),
    "skipped": Text("skipped (holdings, authority or suppressed)", "omitido(s) (fondos, autoridades u ocultos)"),
    "unreadable": Text("unreadable", "ilegible(s)"),
}
_COUNTED = Text("{count} {words}", "{count} {words}")
_RECORDS = Text("record(s)", "registro(s)")
_BY_RULE = Text("Records by rule (area0 explain RULE says more):", "Registros por regla (véase area0 explain REGLA):")


def _counted(count: int, words: Text, lang: Lang) -> str:
    return agreeing(_COUNTED.format(count=figure(count), words=words)).say(lang)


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
        parts = ", ".join(_counted(count, word, lang) for word, count in counts.items() if count)
        records = _counted(self.total(), _RECORDS, lang)
        return f"{records}: {parts}." if parts else f"{records}."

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
