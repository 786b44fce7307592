"""`area0 explain`: a rule, a term, a statement, or the verdict on one record."""

import os.path
from typing import Annotated

import typer

from qa.cli.options import Encoding, Language, Packs, Profile
from qa.errors import Area0Error
from qa.language import Text, joined

app = typer.Typer()


@app.command()
def explain(
    what: Annotated[
        list[str],
        typer.Argument(
            metavar="RULE | TERM | STATEMENT | FILE [ID]",
            help="A rule id; a term, code or URI; an Area 0 statement; or an export and the id of one of its records.",
        ),
    ],
    profile: Profile = None,
    pack: Packs = None,
    lang: Language = None,
    encoding: Encoding = None,
) -> None:
    """Explain a rule, a term or an Area 0 statement, or show why a record got its verdict."""
    from qa.cli.explain_page import Page
    from qa.cli.explain_record import describe_record
    from qa.cli.explain_words import describe_rule, describe_statement, describe_term, suggestion
    from qa.rules.profile import load_profile
    from qa.settings.load import load_settings

    settings = load_settings(lang=lang, check={"profile": profile, "packs": pack or None}, input={"encoding": encoding})
    chosen = load_profile(settings.check.profile, settings.check.packs)
    page, words = Page(settings.lang), " ".join(what).strip()
    # A folder may happen to share its name with a term, such as "video".
    is_export = what[0] == "-" or os.path.isfile(what[0]) or (os.path.isdir(what[0]) and len(what) > 1)  # noqa: PTH112, PTH113
    if is_export:
        describe_record(page, what[0], " ".join(what[1:]), chosen, settings.input)
    elif not any(describe(page, words, chosen) for describe in (describe_rule, describe_term, describe_statement)):
        unknown = Text(
            '"{words}" is not a rule, a term, a code or an Area 0 statement, and there is no file "{what}".'
        ).format(words=words, what=what[0])
        raise Area0Error(joined(" ", (unknown, suggestion(words))))
    typer.echo(str(page))
