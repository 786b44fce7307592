"""The dashboards' words for codes, filters, shares and times."""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal

from qa.enrich.format_labels import LABELS
from qa.evidence.materials import MATERIALS
from qa.evidence.model import Aspect
from qa.language import LANGUAGES, Lang
from qa.locale import conventions
from qa.resources import bundled
from qa.rules.registry import families, find_rule
from qa.settings.model import Settings
from qa.vocab import terms
from qa.vocab.statement import capitalised
from qa.web.dashboard.selection import NOTHING
from qa.web.language import Words

WORDS = bundled("dashboards") / "words"

_SMALLEST_SHARE = 0.001
_MOST_TERMS = 3


class Wording(Words):
    def __init__(self, settings: Settings, lang: Lang) -> None:
        super().__init__(WORDS, lang)
        self._group = settings.store.group_label or settings.store.group_field

    def name(self, filter: str) -> str:
        return self._group if filter == "group" and self._group else self(f"filter.{filter}")

    def value(self, filter: str, value: str) -> str:
        """What a filter's value is called. The library's own codes stand as they are."""
        if (key := f"value.{filter}.{value}") in self:
            return self(key)
        if value == NOTHING:
            return self("value.nothing")
        if filter == "rule" and (rule := find_rule(value)):
            return rule.title.say(self.lang)
        if filter == "material" and value in MATERIALS:
            return capitalised(MATERIALS[value].say(self.lang))
        if value in LABELS.get(filter, ()):
            return LABELS[filter][value].say(self.lang)
        if filter == "form" and value in terms.keys("form"):
            return capitalised(terms.name("form", value).say(self.lang))
        if filter == "media" and value in terms.keys("media_type"):
            return capitalised(terms.name("media_type", value).say(self.lang))
        return value

    def listed(self, facet: str, codes: Sequence[str]) -> str:
        return "; ".join(self.value(facet, code) for code in codes)

    def reason(self, rule_id: str) -> str:
        rule = find_rule(rule_id)
        return rule.reason.say(self.lang) if rule else ""

    def action(self, rule_id: str) -> str:
        """What to do about a rule's findings, for a reader who knows no MARC: its own words, or its family's."""
        family = next((each.name for each in families() if any(rule.id == rule_id for rule in each.rules)), "")
        keys = (f"action.rule.{rule_id}", f"action.family.{family}")
        return self(next((key for key in keys if key in self), "action.any"))

    def terms(self, aspect: Aspect, codes: Sequence[str], joined: Literal["or", "standard"]) -> str:
        """RDA's terms for these codes. A witness that suits very many is cut short."""
        labels = list(dict.fromkeys(terms.name(aspect, code).say(self.lang) for code in codes))
        if joined == "or" and len(labels) > _MOST_TERMS:
            labels[_MOST_TERMS - 1 :] = [self("record.others", count=len(labels) - _MOST_TERMS + 1)]
        return conventions.series(labels, self.lang, joined)

    def share(self, part: int, whole: int) -> str:
        """Never rounded to none or to all when it is neither."""
        share = part / whole if whole else 0
        if 0 < share < _SMALLEST_SHARE:
            return "<" + self.percent(_SMALLEST_SHARE)
        if 1 - _SMALLEST_SHARE < share < 1:
            return ">" + self.percent(1 - _SMALLEST_SHARE)
        return self.percent(share)

    def day(self, moment: datetime, pattern: str = "d MMM y") -> str:
        local = moment.astimezone().date()
        return self.date(local, pattern) if self.lang in LANGUAGES else conventions.day_with(local, self.lang, pattern)

    def moment(self, moment: datetime) -> str:
        return f"{self.day(moment)}, {moment.astimezone():%H:%M}"

    def duration(self, length: float) -> str:
        minutes, seconds = divmod(max(1, round(length)), 60)
        return f"{minutes}\u00a0min {seconds}\u00a0s" if minutes else f"{seconds}\u00a0s"
