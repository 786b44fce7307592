"""The years and languages by which a record is filtered."""

import pytest

from qa.marc import description
from qa.marc.description_dates import THIS_YEAR, century
from qa.web.search.facets import label
from tests.records import fixed, record


def dated(coded, imprint, kind="a"):
    return record(fixed(p7=coded), *[rf"=260  \\$c{imprint}"] * bool(imprint), kind=kind)


@pytest.mark.parametrize(
    ("coded", "imprint", "year"),
    [
        ("1984", "c1983", 1984),
        ("2094", "1994.", 1994),
        (str(THIS_YEAR + 3), "1992.", 1992),
        (str(THIS_YEAR + 1), "", THIS_YEAR + 1),
        ("9999", "c2003", 2003),
        ("0000", "[1971?]", 1971),
        ("0199", "1999", 1999),
        ("19uu", "1953.", 1953),
        ("uuuu", "[197-?]", 1970),
        ("1385", "1385 [2006 or 2007]", 2006),
        ("1425", "1425/2004", 2004),
        ("1388", "1388 H.Sh.", 2009),
        ("1420", "1420 A.H.", 1999),
        ("5760", "5760 [1999 or 2000]", 1999),
        ("2545", "2545 [2002]", 2002),
        ("2545", "", None),
        ("uuuu", "Shōwa 45", 1970),
        ("uuuu", "平成12年", 2000),
        ("uuuu", "Min guo 76 [1987]", 1987),
        ("uuuu", "MDCCXLIV.", 1744),
        ("uuuu", "1949 [i.e. 1950]", 1950),
        ("1390", "[ca. 1390]", 1390),
        ("2094", "", None),
    ],
)
def test_the_year_is_of_the_common_era(coded, imprint, year):
    assert description.year(dated(coded, imprint)) == year


def test_an_008_in_the_era_of_its_language_is_converted():
    years = [description.year(record(fixed(p7=coded, p35=code))) for coded, code in (("5760", "heb"), ("2545", "tha"))]
    assert years == [2000, 2002]


@pytest.mark.parametrize(("coded", "imprint", "first"), [("19uu", "", 1900), ("uuuu", "[18--?]", 1800)])
def test_a_century_is_no_year(coded, imprint, first):
    assert (description.year(one := dated(coded, imprint)), century(one)) == (None, first)


@pytest.mark.parametrize(
    ("coded", "field", "languages"),
    [
        ("scr", "", ["hrv"]),
        ("deu", "", ["ger"]),
        ("ENG", r"0\$aengfremol", ["eng", "fre", "rum"]),
        ("   ", "07$apt-BR$ade$2iso639-1", ["por", "ger"]),
        ("zxx", "07$acmn$agag$2iso639-3", ["chi", "gag"]),
        ("spa", "07$ager$2local", ["spa"]),
    ],
)
def test_languages_have_todays_marc_codes(coded, field, languages):
    assert description.languages(record(fixed(p35=coded), *[f"=041  {field}"] * bool(field))) == languages


def test_a_group_of_languages_is_not_named_as_one_of_them():
    assert label("language", "esk", "en").startswith("Eskimo")
    assert [label("language", code, "es") for code in ("scc", "ger")] == ["Serbio", "Alemán"]
