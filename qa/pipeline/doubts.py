"""Reasons to doubt that tonight's input makes the catalogue that the ILS holds, in words.

A `Doubt` that is `grave` refuses the run, unless it is forced. Any other is a warning.
"""

from collections.abc import Iterable
from typing import NamedTuple

from qa.caution import Caution, some
from qa.language import Text, figure

_SAID = {
    "part-missing": Text("The export lacks {files}. It will be taken whole once that has come."),
    "part-left-over": Text("{files} is still that of the last export, while the other parts are new."),
    "file-absent": Text.plural(
        "The last full export had {files} and this one does not, and {count} record left the catalogue.",
        "The last full export had {files} and this one does not, and {count} records left the catalogue.",
    ),
    "delta-missing": Text(
        "A later delta has come, but none for {files} (as {beside}). Its changes are missing until it or a full export "
        "comes. If the ILS made none, source.delta_days says when one is due."
    ),
    "several-exports": Text(
        "{files} hold mostly the same ids, so they look like several full exports, and withdrawn records would stay. "
        'Leave one, or set source.full_export to "newest". If they are different catalogues, see input.id_qualifier.'
    ),
    "export-overlap": Text(
        "Most records of {files} are also in other files of this full export. Deltas belong in source.deltas."
    ),
    "export-repeats": Text("The export repeats {count} of its {read} records, so it may be two exports in one."),
    "export-older": Text(
        "The export ({files}) is older than the catalogue, which is of {day}: old versions and withdrawn records "
        "come back with it."
    ),
    "export-behind": Text(
        "The export ({files}) is older than the deltas already applied, so their changes were kept. Is a new one due?"
    ),
    "export-old": Text.plural(
        "The newest export is of {day}, {count} day ago. Has the ILS stopped exporting? (source.max_age_days)",
        "The newest export is of {day}, {count} days ago. Has the ILS stopped exporting? (source.max_age_days)",
    ),
    "file-old": Text.plural(
        "{files} used to change, but is {count} day old. Has its export stopped? (source.max_age_days)",
        "{files} used to change, but is {count} days old. Has its export stopped? (source.max_age_days)",
    ),
    "full-export-old": Text.plural(
        "The last full export is of {day}, {count} day ago. Has it stopped? (source.max_full_age_days)",
        "The last full export is of {day}, {count} days ago. Has it stopped? (source.max_full_age_days)",
    ),
    "no-full-export": Text.plural(
        "This data folder has never had a full export, so the catalogue is only the {count} record of its deltas. "
        "Check --data, or run a full export.",
        "This data folder has never had a full export, so the catalogue is only the {count} records of its deltas. "
        "Check --data, or run a full export.",
    ),
    "delta-older": Text(
        "{files} was passed over: its date is later than the last full export, but by 005 its records are older. "
        "To apply it all the same, name it on the command line."
    ),
    "delta-repeated": Text(
        "{files} was passed over, as its content was applied before, though it would change the catalogue again. "
        "If that is meant, name it on the command line."
    ),
    "delta-replayed": Text(
        "{files} was applied, but may be older than the catalogue: old versions and withdrawn records may be back."
    ),
    "delta-like-full": Text(
        "{files} holds nearly the whole catalogue, but was applied as a delta, so withdrawn records stay."
    ),
    "version-older": Text.plural(
        "{count} record was not applied, as its 005 is earlier than the catalogue's version or its deletion: {ids}. "
        "To apply it all the same, name its file on the command line.",
        "{count} records were not applied, as their 005 is earlier than the catalogue's version or their deletion: "
        "{ids}. To apply them all the same, name their file on the command line.",
    ),
    "deleted-returned": Text.plural(
        "{count} deleted record came back with the same 005: {ids}.",
        "{count} deleted records came back with the same 005: {ids}.",
    ),
    "edits-dropped": Text.plural(
        "The export lacks {count} record that a delta brought, and has no 005 as late. It may be the older one.",
        "The export lacks {count} records that a delta brought, and has no 005 as late. It may be the older one.",
    ),
    "deletions-unmatched": Text.plural(
        "{files}: {unmatched} of {count} id matches no record: {ids}. It must be written as input.id_field has it, "
        "and a spreadsheet must keep it as text.",
        "{files}: {unmatched} of {count} ids match no record, such as {ids}. They must be written as input.id_field "
        "has them, and a spreadsheet must keep them as text.",
    ),
    "ids-shared": Text.plural(
        "Different titles share {count} id under different 003, and only one of each is kept: {ids}. "
        'Set input.id_qualifier to "003" and run a full export to keep both.',
        "Different titles share {count} ids under different 003, and only one of each is kept: {ids}. "
        'Set input.id_qualifier to "003" and run a full export to keep both.',
    ),
    "other-catalogue": Text(
        "The export replaces {count} of the {before} records by others. Is it this library's, with the same id field?"
    ),
    "catalogue-grew": Text(
        "The catalogue has grown from {before} to {count} records. Does the export hold more than it should?"
    ),
    "material-gone": Text("No record of this kind is left: {ids}. Has the export's selection changed?"),
    "fields-gone": Text(
        "Records with 336, 337 or 338 fell from {before} to {count}. Does the export leave those fields out?"
    ),
    "export-ends-early": Text(
        "The export lacks the last {count} records of the one before, and has none that is new. Was it cut short?"
    ),
    "forced": Text("--force overrode a gate. {reason}"),
}
CODES = tuple(_SAID)


class Doubt(NamedTuple):
    caution: Caution
    grave: bool = False


def doubt(code: str, *, grave: bool = False, **facts: int | str | Iterable[str]) -> Doubt:
    values = {
        name: fact
        if isinstance(fact, str) or name == "count"
        else figure(fact)
        if isinstance(fact, int)
        else some(fact)
        for name, fact in facts.items()
    }
    return Doubt(Caution(code, _SAID[code].format(**values)), grave)


def forced(reason: Text) -> Caution:
    return Caution("forced", _SAID["forced"].format(reason=reason))
