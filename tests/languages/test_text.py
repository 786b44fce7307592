"""A Text: as packs use it, and in other languages than its two."""

import json
import pickle
from datetime import date

import msgspec
import pytest

from qa.errors import Area0Error, did_you_mean
from qa.language import LANGUAGES, Text, agreeing, figure, in_languages, text_of
from qa.locale import conventions, library
from qa.locale.keeping import as_column, from_columns
from qa.rules.phrases import either, listed, quoted, say
from qa.vocab import terms
from qa.vocab.parsing import parse_statement
from qa.vocab.statement import Content, Group, Statement
from tests.fixtures.languages import write_po

RECORDS = Text.plural("{count} record", "{count} records")


def test_a_pair_is_the_tuple_that_was_released():
    text = Text("No {tag}.", "Falta el {tag}.").format(tag=Text("leader", "encabezado"))
    assert text == Text(en="No leader.", es="Falta el encabezado.") == ("No leader.", "Falta el encabezado.")
    assert dict(zip(LANGUAGES, text, strict=True)) == text._asdict() == {"en": text.en, "es": text.say("es")}
    assert {text: 1}[tuple(text)] == 1
    assert text._replace(es="No hay.").say("es") == "No hay."
    assert json.loads(json.dumps(text)) == msgspec.json.decode(msgspec.json.encode(text)) == list(text)
    assert msgspec.convert(list(text), Text) == text
    assert text.say("fr") == "No leader."
    assert agreeing(Text("1 day(s), 2 day(s)", "1 día(s), 2 día(s)")) == ("1 day, 2 days", "1 día, 2 días")
    assert Text("{x.real!r:>3}", "{x.imag}").format(x=1j).say("fr") == "0.0"
    assert did_you_mean("colr", ["colour"]) == 'Did you mean "colour"?'


@pytest.mark.parametrize(
    ("count", "said"),
    [
        (0, ["0 records", "0 registros", "0 notice"]),
        (1, ["1 record", "1 registro", "1 notice"]),
        (12345, ["12,345 records", "12.345 registros", "12\u202f345 notices"]),
    ],
)
def test_each_language_has_its_own_plurals_and_figures(count, said):
    assert [RECORDS.format(count=count).say(lang) for lang in ("en", "es", "fr")] == said


def test_a_language_may_have_three_plural_forms(tmp_path):
    rule = "nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);"
    forms = 'msgstr[0] "jeden rekord"\nmsgstr[1] "{count} rekordy"\nmsgstr[2] "{count} rekordów"\n'
    entry = f'msgid "{{count}} record"\nmsgid_plural "{{count}} records"\n{forms}'
    library.use(write_po(tmp_path, "pl", entry, f'"Plural-Forms: {rule}\\n"\n'))
    assert [RECORDS.format(count=n).say("pl") for n in (1, 22, 12)] == ["jeden rekord", "22 rekordy", "12 rekordów"]


def test_numbers_dates_and_lists_are_local():
    assert figure(1234.5).say("fr") == "1\u202f234,5"
    assert [conventions.percent(0.5, lang) for lang in ("en", "es", "fr")] == ["50.0%", "50,0\u00a0%", "50,0\u00a0%"]
    assert conventions.day_with(date(2025, 3, 1), "de", "d MMM y") == "1. März 2025"
    assert listed(["texto", "imagen"]) == ("texto and imagen", "texto e imagen")
    assert either(["a", "b", "otro"]).say("fr") == "a, b ou otro"


def test_a_text_keeps_its_languages_through_a_pipe_an_error_and_the_store():
    text = say(["336", "337"], listed([terms.name("content", "sti"), quoted("{x}")]))
    french = "336 et 337 indiquent image fixe et «\u00a0{x}\u00a0»"
    error = pickle.loads(pickle.dumps(Area0Error(text)))
    assert (str(error), error.args, text_of(error).say("fr")) == (text.en, (text.en,), french)
    assert from_columns(*text, as_column(text)).say("fr") == french
    assert from_columns(*text, None).say("fr") == text.en


def test_a_sentence_that_is_missing_falls_back_whole():
    text = Text("Add {term} to {tag}.").format(term=terms.name("content", "sti"), tag="336")
    assert (terms.name("content", "sti").say("ca"), text.say("ca")) == ("imatge fixa", "Add still image to 336.")


@pytest.mark.parametrize("lang", ["fr", "ca", "it"])
@pytest.mark.parametrize("edition", [2009, 2011])
def test_a_statement_is_shown_in_the_published_terms(lang, edition):
    mixed = parse_statement("Text (visual). Music (notated ; visual) : unmediated + Spoken word : audio").statement
    every = (Statement((Group((Content(form, ("visual",)),), "video"),)) for form in terms.keys("form"))
    bare = (Statement((Group((), media),)) for media in terms.keys("media_type"))
    for statement in (mixed, *every, *bare, Statement()):
        assert statement.text(edition).say(lang) == statement.sorted(lang).write(lang, edition)


def test_a_profile_may_give_a_label_in_any_language():
    label = in_languages({"en": "Seeds", "fr": "Graines"})
    assert [label.say(lang) for lang in ("es", "fr", "ca")] == ["Seeds", "Graines", "Seeds"]
