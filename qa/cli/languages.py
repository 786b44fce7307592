"""`area0 languages`: what can be spoken, and a file to translate."""

import sys
from typing import Annotated

import typer

from qa.errors import Area0Error
from qa.language import Text, figure, languages, spoken

app = typer.Typer()

_TRANSLATED = Text("{done} of {total} messages")


@app.command("languages")
def show(
    code: Annotated[
        str | None, typer.Option("--po", metavar="CODE", help="Print this language's .po file instead, to translate.")
    ] = None,
) -> None:
    """List the languages, and how much of each is translated."""
    from babel.messages import Message

    from qa.locale import catalogues, conventions, library, template
    from qa.settings.load import load_settings
    from qa.vocab.terms import TERM, unpublished

    load_settings()
    if code is not None:
        if not (lang := library.language_code(code)):
            raise Area0Error(Text('"{code}" is not the code of a language, such as it or pt_BR.').format(code=code))
        sys.stdout.buffer.write(
            template.for_language(lang, (Message(term, context=TERM) for term in unpublished(lang)))
        )
        return
    keys = [template.key(message) for message in template.read(template.TEMPLATE) if message.id]
    for lang in languages():
        done = sum(catalogues.speaks(lang, *key) for key in keys)
        share = spoken(_TRANSLATED.format(done=figure(done), total=figure(len(keys))))
        print(f"{lang:6} {conventions.own_name(lang):20} {share}")
