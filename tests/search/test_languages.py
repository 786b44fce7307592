"""The search pages in French, in Catalan and in a made-up language."""

import pytest

from qa.locale import library
from tests.fixtures.dashboards import document
from tests.fixtures.languages import english_in, pages, words_in
from tests.search.catalogue import RECORDS

pytestmark = pytest.mark.solr


@pytest.mark.parametrize(
    ("tag", "said"),
    [
        ("fr-CA", ["1 résultat pour", "Texte (visuel) : sans médiation", "Espagnol", "Livre"]),
        ("ca-ES", ["1 resultat per a", "Text (visual) : sense mediació", "Espanyol", "Llibre"]),
    ],
)
def test_a_patron_searches_in_the_browsers_language(web, tag, said):
    page = document(web.get("/?q=0307474720", headers={"Accept-Language": f"de, {tag};q=0.9, en;q=0.5"}))
    assert [words for words in said if words not in page.text_content()] == []
    assert {"English", "Español"} < set(page.xpath("//a[@hreflang]/text()"))


def test_nothing_is_left_in_english_in_a_made_up_language(site, visit, made_up_folder):
    library.use(made_up_folder)
    held = (f"{field.data} {field.subfields}" for each in RECORDS for field in each.all_fields())
    known = words_in(" ".join([*held, *(each.leader for each in RECORDS), "area0 LDR MARC ISBN ISSN"]))
    seen = dict(pages(visit(site), "/", "/?q=x1", "/?q=soledad&page=x1", "/record?id=x1", "/record?id=soledad"))
    assert "/record?id=soledad&view=marc#details" in seen
    left = {link: words for link, text in seen.items() if (words := english_in(text, known))}
    assert left == {"/?q=soledad&page=x1": {"page"}}  # it names the parameter that it could not use
