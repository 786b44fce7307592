"""The codes of the facets that are in patrons' words, and their labels, from data/labels.tsv."""

from pathlib import Path

from qa.evidence.tables import rows
from qa.language import Text

_ROWS = rows(Path(__file__).with_name("data") / "labels.tsv")

LABELS = {
    facet: {row["code"]: Text(row["en"], row["es"]) for row in _ROWS if row["facet"] == facet}
    for facet in ("format", "subformat", "platform", "access")
}
# The formats under which each subformat stands, the most usual first.
UNDER = {row["code"]: tuple(row["under"].split()) for row in _ROWS if row["facet"] == "subformat"}
