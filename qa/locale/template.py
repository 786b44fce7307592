"""area0.pot, which lists every message, and the .po file that Babel makes from it for a language."""

from collections.abc import Iterable, Mapping
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.plurals import get_plural
from babel.messages.pofile import read_po, write_po

from qa.locale import conventions
from qa.locale.catalogues import FOLDER, chain

TEMPLATE = FOLDER / "area0.pot"
Key = tuple[str, str, bool]

_BRACES = "python-brace-format"  # Poedit and Weblate then check the placeholders


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def key(message: Message) -> Key:
    """As `Catalogue.forms` has it."""
    return message.context or "", message.id if isinstance(message.id, str) else message.id[0], message.pluralizable


def translations(lang: str) -> dict[Key, tuple[str, ...]]:
    """Those of the language itself, the library's before ours."""
    own = [catalogue for catalogue in chain(lang) if catalogue.lang == lang]
    return {key: forms for catalogue in reversed(own) for key, forms in catalogue.forms.items()}


def header(lang: str) -> dict[str, str]:
    """With what the language's present catalogue says of plurals, its name and its fall-back."""
    stated = next((catalogue.header for catalogue in chain(lang) if catalogue.lang == lang), {})
    plurals = stated.get("plural-forms") or get_plural(conventions.locale(lang)).plural_forms
    extra = {name.title(): stated[name] for name in ("x-fallback", "x-language-name") if name in stated}
    return {"Language": lang, "Plural-Forms": plurals, **extra}


def for_language(lang: str, more: Iterable[Message] = ()) -> bytes:
    """Every message, with such translations as there are."""
    known, fields, catalog = translations(lang), header(lang), Catalog()
    catalog.mime_headers = [("Plural-Forms", fields["Plural-Forms"])]
    for message in (*more, *read(TEMPLATE)):
        if message.id:
            forms = known.get(key(message)) or ("",) * catalog.num_plurals
            message.string = forms if message.pluralizable else forms[0]
            catalog[message.id] = message
    return written(catalog, fields)


def written(catalog: Catalog, fields: Mapping[str, str], comment: str = "") -> bytes:
    """Babel's own header holds the time of day and made-up addresses, so a plain one takes its place."""
    for message in catalog:
        message.flags = message.flags & {"fuzzy"} | ({_BRACES} if "{" in key(message)[1] else set())
    fields = {
        "Project-Id-Version": "area0",
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        **fields,
    }
    lines = [
        *comment.splitlines(),
        'msgid ""',
        'msgstr ""',
        *(f'"{name}: {value}\\n"' for name, value in fields.items()),
    ]
    file = BytesIO()
    write_po(file, catalog, width=120, omit_header=True, ignore_obsolete=True, include_lineno=False)
    return "\n".join(lines).encode() + b"\n\n" + file.getvalue().rstrip() + b"\n"
