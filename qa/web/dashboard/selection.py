"""A set of records, named by filters. Every number on the dashboards links to one."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

from qa.errors import Area0Error, nearest_choice
from qa.language import Text, joined

NOTHING = "-"
CHOICES = {
    "findings": ("open", "new", "fixed", "waived"),
    "severity": ("problem", "error", "warning", "info"),
    "safe": ("yes",),
    "status": ("ok", "warning", "error"),
    "vocabulary": ("rda", "isbd", "mixed", "none"),
    "misfiled": ("any", "missed", "wrong", "none"),
    "concern": ("faults", "patrons", "cataloguer", "export"),
}
_LONGEST_SEARCH = 300
_BROAD = (("severity", "problem"), ("misfiled", "any"), ("concern", "faults"))


class UnknownFilter(Area0Error):
    """A filter has a value that it cannot take."""

    def __init__(self, name: str, value: str, advice: Text | str = "") -> None:
        wrong = Text('The filter "{name}" cannot be "{value}".').format(name=name, value=value)
        super().__init__(joined(" ", filter(None, (wrong, advice))))
        self.name, self.value = name, value


@dataclass(frozen=True, kw_only=True)
class Selection:
    """A record is chosen if it passes every filter on records, and one of its findings passes all those on findings.

    An empty filter passes everything. NOTHING chooses the records that have no value.
    """

    run: str = ""
    findings: str = ""
    rule: str = ""
    pattern: str = ""
    severity: str = ""
    safe: str = ""
    status: str = ""
    material: str = ""
    vocabulary: str = ""
    source: str = ""
    year: str = ""
    group: str = ""
    misfiled: str = ""
    form: str = ""
    media: str = ""
    q: str = ""
    concern: str = ""
    subformat: str = ""
    platform: str = ""
    access: str = ""

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) and value not in choices:
                raise UnknownFilter(name, value, nearest_choice(value, choices))

    @classmethod
    def of(cls, given: Mapping[str, str]) -> "Selection":
        """The filters among the parameters of an address."""
        filters = {field.name: given.get(field.name, "") for field in fields(cls)}
        return cls(**filters | {"q": filters["q"].strip()[:_LONGEST_SEARCH]})

    @property
    def filters(self) -> dict[str, str]:
        return {name: value for name, value in vars(self).items() if value}

    @property
    def names_findings(self) -> bool:
        return any((self.findings, self.rule, self.pattern, self.severity, self.safe, self.concern))

    def narrowed(self, **filters: object) -> "Selection":
        """With these filters too. One that is already set stays, unless it is of those that take in several."""
        kept = {name: value for name, value in self.filters.items() if (name, value) not in _BROAD}
        return Selection(**self.filters | {name: str(value) for name, value in filters.items()} | kept)

    def without(self, *names: str) -> "Selection":
        return replace(self, **dict.fromkeys(names, ""))


EVERYTHING = Selection()
