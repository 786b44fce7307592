"""`python -m qa.locale.upkeep` brings the catalogues up to the code. `--check` only says what is amiss."""

import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog

from qa.locale import template
from qa.locale.catalogues import FOLDER
from qa.locale.extraction import messages
from qa.locale.placeholders import mismatch


def extracted() -> Catalog:
    catalog = Catalog()
    for place, context, english, plural in messages():
        catalog.add((english, plural) if plural else english, locations=[(place, 1)], context=context or None)
    return catalog


def faults(path: Path, wanted: Catalog) -> Iterator[str]:
    """The messages that the file lacks or has kept too long, and the translations that do not suit theirs."""
    catalog = template.read(path)
    ours, theirs = ({(each.context, each.id) for each in whole if each.id} for whole in (wanted, catalog))
    yield from (f"{path.name} lacks {english!r}" for _, english in sorted(ours - theirs, key=str))
    yield from (f"{path.name} still has {english!r}" for _, english in sorted(theirs - ours, key=str))
    for message in catalog:
        if message.id and message.string and not message.fuzzy:
            english, plural = (message.id, "") if isinstance(message.id, str) else message.id
            forms = [message.string] if isinstance(message.string, str) else list(filter(None, message.string))
            if problem := mismatch(english, plural, forms):
                yield f"{path.name}, line {message.lineno}: {problem.en}"


def update(path: Path, wanted: Catalog) -> None:
    """The translation of a message whose English has changed a little is kept, marked fuzzy."""
    catalog, comment = template.read(path), path.read_text("utf-8").partition('msgid ""')[0]
    catalog.update(wanted)
    path.write_bytes(template.written(catalog, template.header(path.stem), comment))


def main(check: bool) -> None:
    wanted, paths = extracted(), sorted(FOLDER.glob("*.po"))
    if not check:
        template.TEMPLATE.write_bytes(template.written(wanted, {}))
        for path in paths:
            update(path, wanted)
    if found := [fault for path in (template.TEMPLATE, *paths) for fault in faults(path, wanted)]:
        sys.exit("\n".join([*found, "See docs/languages.md: `make languages` renews the catalogues."]))


if __name__ == "__main__":
    main("--check" in sys.argv)
