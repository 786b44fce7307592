"""The catalogues that area0 ships."""

import ast
from pathlib import Path

import pytest

from qa.locale import catalogues, template, upkeep
from qa.locale.extraction import in_code

PATHS = sorted(catalogues.FOLDER.glob("*.po"))
FOR_PATRONS = ("qa/web/search/", "qa/web/guards", "qa/enrich/data/", "qa/enrich/opac")


@pytest.fixture(scope="module")
def wanted():
    return upkeep.extracted()


@pytest.mark.parametrize("path", [template.TEMPLATE, *PATHS], ids=lambda path: path.name)
def test_no_catalogue_is_stale_or_has_a_mismatched_placeholder(wanted, path):
    assert list(upkeep.faults(path, wanted)) == [], "run `make languages`"


def test_a_stale_catalogue_and_a_mismatched_placeholder_are_found(wanted, tmp_path):
    text = (catalogues.FOLDER / "fr.po").read_text("utf-8")
    text = text.replace('msgid "Add {place}."', 'msgid "Add {place}!"').replace("Corrigez {place}.", "Corrigez {lieu}.")
    (path := tmp_path / "fr.po").write_text(text, "utf-8")
    lacking, kept, mismatched = upkeep.faults(path, wanted)
    assert (lacking, kept) == ("fr.po lacks 'Add {place}.'", "fr.po still has 'Add {place}!'")
    assert mismatched.endswith("The English has no {lieu}.")
    upkeep.update(path, wanted)
    renewed = template.read(path)["Add {place}."]
    assert (renewed.string, renewed.fuzzy) == ("Ajoutez {place}.", True)


@pytest.mark.parametrize(("lang", "places"), [("es", ""), ("fr", ""), ("ca", FOR_PATRONS)])
def test_what_is_said_to_be_complete_is(wanted, lang, places):
    due = [each for each in wanted if each.id and any(place.startswith(places) for place, _ in each.locations)]
    assert len(due) > 300
    assert [each.id for each in due if template.key(each) not in catalogues.shipped(lang).forms] == []


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_the_quick_reader_reads_what_babel_reads(path):
    forms = {
        template.key(each): tuple(each.string) if each.pluralizable else (each.string,)
        for each in template.read(path)
        if each.id and not each.fuzzy
    }
    assert catalogues.shipped(path.stem).forms == {key: each for key, each in forms.items() if all(each)}


def test_the_code_holds_english_alone_and_raises_no_error_in_bare_words():
    def literal(node):
        return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and " " in str(node.value))

    found = []
    for path in Path(catalogues.FOLDER.parent).rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and call.args:
                bare = call.func.id in ("Area0Error", "Outage", "SolrDown", "SolrRefused") and literal(call.args[0])
                glued = call.func.id == "Text" and isinstance(call.args[0], ast.JoinedStr)
                if bare or glued or (call.func.id == "Text" and any(map(literal, call.args[1:]))):
                    found.append(f"{path.name}:{call.lineno}")
    assert found == []


def test_messages_are_found_in_code():
    source = 'Text("a", context="c"); Text("b", "be"); Text(name); Text.plural("{count} d", "{count} ds")'
    assert list(in_code(source, "x.py")) == [("x.py", "c", "a", ""), ("x.py", "", "{count} d", "{count} ds")]
