"""The codes of the facets that are in patrons' words, and their labels, from data/labels.tsv."""

from pathlib import Path

from qa.evidence.tables import rows
from qa.language import Text, verbatim
from qa.rules.format_rows import FACETS
from qa.rules.profile import Profile

_ROWS = rows(Path(__file__).with_name("data") / "labels.tsv")

LABELS = {
    facet: {row["code"]: Text(row["en"], context="labels") for row in _ROWS if row["facet"] == facet}
    for facet in FACETS
}
# The formats under which each subformat stands, the most usual first.
UNDER = {row["code"]: tuple(row["under"].split()) for row in _ROWS if row["facet"] == "subformat"}


def labels_for(profile: Profile) -> dict[str, dict[str, Text]]:
    """LABELS, with the codes that a library's profile adds or names otherwise."""
    labels = {facet: dict(known) for facet, known in LABELS.items()}
    for row in profile.formats:
        labels[row.facet][row.code] = row.label or labels[row.facet].get(row.code) or verbatim(row.code)
    return labels


def under_for(profile: Profile) -> dict[str, tuple[str, ...]]:
    """UNDER, with a library's own subformats."""
    return UNDER | {row.code: row.under for row in profile.formats if row.facet == "subformat" and row.under}
