"""What the store keeps can be worded in any language, and what format 1 kept still shows."""

import zipfile
from pathlib import Path

from tests.fixtures.dashboards import client, document, run_night, write_export
from tests.fixtures.library import book, books


def page(library, path, lang):
    return document(client(library.settings).get(f"/dashboard/{path}lang={lang}")).text_content()


def test_findings_of_format_1_show_in_their_two_languages_and_in_all_after_the_next_run(library):
    with zipfile.ZipFile(Path(__file__).parents[1] / "store" / "format-1.zip") as archive:
        archive.extractall(library.settings.data)
    for path in ("patterns?", "record?id=added&"):
        assert "337 indica" in page(library, path, "es")
        assert "337 says" in page(library, path, "fr")
    library.run([book("later")], delta=True)
    for path in ("patterns?", "record?id=added&"):
        assert "337 indique" in page(library, path, "fr")


def test_why_a_run_was_refused_is_read_back_in_another_language(library):
    library.run(books(200))
    run_night(library.settings, write_export(library.settings.data.parent / "few.mrc", books(2)))
    cause = library.store.runs()[-1].cause
    assert cause.en.startswith("The catalogue would shrink from 200 to 2 records")
    assert cause.say("fr").startswith("Le catalogue passerait de 200 à 2 notices")
