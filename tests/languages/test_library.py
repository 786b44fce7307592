"""A library's own folder of .po files, and the language of the command line."""

import json

import pytest

from qa.errors import Area0Error
from qa.language import Text
from qa.locale import library
from qa.pipeline import worker_pool
from qa.pipeline.workers import ordered_map
from qa.store.store import Store
from qa.vocab import terms
from tests.fixtures.dashboards import client, dashboard_settings, document, recording, run_night, write_export
from tests.fixtures.languages import HEADER, write_po

BUT = 'msgid "{one}, but {other}."\nmsgstr "{one}; EPPURE {other}."\n'
NOTHING = Text("Nothing has been decided yet.")


def test_one_file_adds_a_language_and_what_it_lacks_falls_back(area0, tmp_path):
    write_po(tmp_path / "lingue", "it", BUT)
    (tmp_path / "area0.toml").write_text('lang = "it"\ntranslations = "lingue"\n')
    write_export(tmp_path / "a.mrc", [recording("r1", "Canzoni")])
    line = json.loads(area0("check", "a.mrc", "--format", "jsonl").stdout)
    assert line["area0"] == "Musica (eseguita) : audio"
    assert line["findings"][0]["message"].startswith("337 says video; EPPURE ")
    assert "it     Italiano             1 of " in area0("languages").stdout
    assert "EPPURE" in area0("languages", "--po", "it").stdout


@pytest.mark.parametrize("lang", ["en", "es"])
def test_a_librarys_wording_is_shown_and_changes_nothing_that_is_stored(tmp_path, lang):
    export = write_export(tmp_path / "a.mrc", [recording("r1", "Songs")])
    run_night(dashboard_settings(tmp_path / "before"), export)
    library.use(write_po(tmp_path / "own", lang, BUT + '\nmsgid "Patterns"\nmsgstr "Clusters"\n'))
    run_night(settings := dashboard_settings(tmp_path / "after"), export)
    before, after = (Store(tmp_path / name).snapshot().query("FROM patterns") for name in ("before", "after"))
    assert before == after
    page = client(settings).get(f"/dashboard/patterns?lang={lang}").text
    assert "EPPURE" in page
    assert "Clusters" in page


def test_a_variety_or_a_named_fallback_comes_before_english(tmp_path):
    write_po(tmp_path, "es-mx", "")
    library.use(write_po(tmp_path, "gl", "", '"X-Fallback: es\\n"\n'))
    assert NOTHING.say("es_MX") == NOTHING.say("gl") == NOTHING.es != NOTHING.en
    assert Text("Add it.", "Añádalo.").say("es_MX") == Text("Add it.", "Añádalo.").say("gl") == "Añádalo."


def test_a_packs_messages_and_unpublished_terms_can_be_translated_and_published_terms_cannot(tmp_path):
    entries = 'msgid "No {tag}."\nmsgstr "X {tag}."\n\nmsgctxt "term"\nmsgid "still image"\nmsgstr "irudi finkoa"\n'
    write_po(tmp_path, "fr", entries)
    library.use(write_po(tmp_path, "eu", entries))
    assert Text("No {tag}.", "Falta {tag}.").format(tag="090").say("fr") == "X 090."
    assert [terms.name("content", "sti").say(lang) for lang in ("eu", "fr")] == ["irudi finkoa", "image fixe"]
    assert terms.label("content", "sti", "eu") == "still image"


@pytest.mark.parametrize("wrong", ["{uno}, ma {other}.", "{one}.", "{one, ma {other}.", "{one.real}, ma {other}."])
def test_a_translation_that_does_not_suit_is_warned_of_and_not_used(tmp_path, caplog, wrong):
    library.use(write_po(tmp_path, "fr", f'msgid "{{one}}, but {{other}}."\nmsgstr "{wrong}"\n'))
    assert "fr.po, line 5: this translation is not used." in caplog.text
    assert Text("{one}, but {other}.").format(one="a", other="b").say("fr") == "a, mais b."


def test_a_file_is_read_as_editors_save_it(tmp_path):
    entries = (
        '\n#, fuzzy\nmsgid "a"\nmsgstr "no"\n\n# note\nmsgid ""\n"b"\nmsgstr "\\"é\\" "\n  "\\\\n"\n\n'
        '#~ msgid "c"\n#~ msgstr "no"'
    )
    (tmp_path / "it.po").write_bytes((HEADER + entries).replace("\n", "\r\n").encode("utf-8-sig"))
    (tmp_path / "cs.po").write_bytes(f'{HEADER}\nmsgid "b"\nmsgstr "ř"'.replace("UTF-8", "CP1250").encode("cp1250"))
    library.use(tmp_path)
    assert [Text(english).say("it") for english in "abc"] == ["a", '"é" \\n', "c"]
    assert Text("b").say("cs") == "ř"


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("it.po", 'msgid "a"\nmsgstr "b"\n\nmsgid "c\nmsgstr "d"', "it.po, line 4: this entry is not in the form"),
        ("it.po", HEADER + '"Plural-Forms: nplurals=2; plural=os.x;\\n"', "the rule in Plural-Forms cannot be read"),
        ("italiano.po", HEADER, "name the file after its language"),
    ],
)
def test_a_file_that_cannot_be_used_is_an_error_that_names_the_place(tmp_path, name, content, said):
    (tmp_path / name).write_text(content)
    with pytest.raises(Area0Error, match=said):
        library.use(tmp_path)
    with pytest.raises(Area0Error, match="The folder of translations cannot be read"):
        library.use(tmp_path / "absent")


def test_workers_that_are_spawned_have_the_librarys_wording(tmp_path, monkeypatch):
    from functools import partial

    monkeypatch.setattr(worker_pool, "_start_method", lambda: "spawn")
    library.use(write_po(tmp_path, "it", f'msgid "{NOTHING.en}"\nmsgstr "Niente."'))
    assert set(ordered_map(partial, (Text.say, NOTHING), ["it"] * 9, 2)) == {"Niente."}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("--lang", "es", "check", "--help"), "Uso: area0 check [OPCIONES]"),
        (("solr", "stop", "--lang=fr", "--x"), "Option inconnue\u00a0: --x"),
        (("check", "a.mrc", "--jobs", "x", "--lang", "es"), "'x' no vale como número entero"),
        (("check", "a.mrc", "--lang", "es"), "area0: a.mrc: no existe el archivo o la carpeta."),
        (("check", "a.mrc", "--lang", "xx"), '--lang: "xx" is not allowed. Choose from: ca, en, es, fr.'),
    ],
)
def test_help_and_errors_follow_the_language(area0, arguments, said):
    done = area0(*arguments, env={"COLUMNS": "150"})
    assert said in done.stdout + done.stderr
    assert done.returncode == (0 if "--help" in arguments else 2)


def test_a_fault_in_the_settings_is_told_in_their_language(area0, tmp_path):
    (tmp_path / "area0.toml").write_text('lang = "es"\n[input]\nid_field = "9"\n')
    assert "la configuración bajo [input]: «9» no designa" in area0("check", "a.mrc").stderr


def test_the_dashboards_are_not_offered_in_a_language_that_lacks_their_words(two_nights):
    visitor = client(dashboard_settings(two_nights / "data"))
    page = document(visitor.get("/dashboard/", headers={"Accept-Language": "ca, es;q=0.8"}))
    assert (page.get("lang"), page.xpath("//a/@hreflang")) == ("es", ["en", "fr"])
