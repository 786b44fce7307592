"""What a patron types against what a cataloguer wrote, kind by kind, on a real Solr."""

import pytest

from tests.records import fixed, record
from tests.search.catalogue import documents

pytestmark = pytest.mark.solr

# A title or a field, and searches that must each find it.
FOUND = {
    # Apostrophes, soft signs, ayns and middle dots
    "Tafsīr al-Qurʼān al-ʻaẓīm": ["qur'an", "quran", "qur’an azim", "al-quran", "al quran", "qur an", "‘azim"],
    "Kuran and Mu'jam": ["muʻjam", "mujam", "mu`jam", "kur'an"],
    "Lʹvov, obʺi︠a︡vlenie, Tolstoĭ i Gor’kiĭ": ["lvov", "l'vov", "ob'iavlenie", "obiavlenie", "gorkii", "gorʹkii"],
    "Dinner with O’Casey": ["ocasey", "o'casey", "o casey", "casey", '"with ocasey"'],
    "Meeting Oneill": ["o'neill", "O Neill"],
    "You can't go home": ["cant go home", "can’t", '"you cant go"', "can t go"],
    "The king's wardrobe mistress": ["king wardrobe", "kings wardrobe", "king’s", '"kings wardrobe"'],
    "Rock'n'roll years": ["rock n roll", "rock 'n' roll", "rocknroll"],
    "Col·lecció de novel·les curtes": ["col·lecció", "colleccio", "col.lecció", "coŀlecció", "novel•les", "col-leccio"],
    "Installacions": ["instal·lacions"],
    "Il senso dell’universo": ["universo", "dell'universo", "dell universo", "delluniverso", "l'universo"],
    "Jusqu'à l'aube d'été": ["aube ete", "laube", "l aube", "l’aube"],
    "Einfache Lösungen für Müller": ["loesungen fuer mueller", "losungen fur muller", '"fuer mueller"'],
    r"=100  1\$aSchroeder, Juergen.": ["schröder jürgen", "schroeder"],
    "Århus og Sønderborg": ["aarhus", "arhus", "soenderborg", "sonderborg"],
    # Scripts
    "圖書館學概論": ["图书馆", "圖書", "概论"],
    "红楼梦": ["紅樓夢", "紅樓"],
    "デジタルライブラリーの設計": ["ライブラリ", "デジタル", "ﾃﾞｼﾞﾀﾙ", "ライブラリー 設計", "設計"],
    "ももたろうのはなし": ["ももたろう", "はなし"],
    "도서관과 정보사회": ["도서관", "사회", "도서관과정보", "정보 사회"],
    "วรรณกรรมพื้นบ้านล้านนา": ["ล้านนา", "วรรณ", "พื้นบ้าน"],
    "أَلْف لَيْلَة وليـــلة": ["الف ليلة", "ليله", "وليلة"],
    "مصطفى في ٱلمدينة ١٩٥٢": ["مصطفي", "المدينه", "مدينة", "1952", "۱۹۵۲"],
    "کیمیای دانش‌نامه": ["كيمياي", "دانشنامه", "دانش نامه", "دانش‌نامه"],
    "\u202b\u200fرحلة\u200f ابن بطوطة\u202c": ["رحلة", "\u200fبطوطة\u200f", "\u202bابن بطوطة\u202c"],
    'סִפּוּרֵי תנ"ך לבית־הספר': ["ספורי", "תנך", "תנ״ך", 'תנ"ך', "הספר"],
    "Мёртвые души, зеленый": ["мертвые", "МЁРТВЫЕ", "зелёный"],
    "Ἰλιὰς καὶ ᾠδαί": ["ιλιας", "ΙΛΙΑΣ", "ωδαι", "Ιλιάς"],
    "Donau\u00addampfer": ["donaudampfer"],
    # Signs, hyphens, initials and thousands
    "Effective C++11": ["c++", "effective c++ 11", "effective c", '"effective c++"'],
    "Expert F# recipes": ["f# recipes", "f sharp recipes", "F♯"],
    "Nocturne in E-flat major": ["nocturne E♭", "nocturne Eb major", "nocturne e flat", '"in E♭ major"'],
    "Prelude in G♯ minor": ["prelude g# minor", "prelude g sharp", "prelude g-sharp minor"],
    "Waltz in Ab major": ["waltz a flat major", "waltz A♭"],
    "Concierto en si bemol": ["concierto si♭"],
    "Crimen & castigo": ['"crimen y castigo"', "crimen y castigo", "crimen & castigo"],
    "Ein Krieg & Frieden": ["krieg und frieden", '"krieg und frieden"'],
    "Du rouge et noir": ['"rouge & noir"', "rouge & noir"],
    "Отцы & дети": ["отцы и дети"],
    "AT&T story": ["at&t", "at & t", "at and t story"],
    "The X-Men meet covid-19": ["xmen", "x men", "x‐men", "covid19", '"x men meet"'],
    "Batman online": ["bat-man", "bat man", "on-line batman"],
    "Life in the U.S.S.R.": ["ussr", "u.s.s.r", "u s s r", '"in the ussr"'],
    "ネコの図鑑": ["ねこ"],
    "いぬの話": ["イヌ"],
    "Inside NASA": ["n.a.s.a.", "inside N. A. S. A."],
    r"=700  1\$aLewis, C. S.": ["cs lewis", "c.s. lewis", "c. s. lewis", "lewis, c s"],
    r"=700  1\$aWells, H.G.": ["hg wells", "h. g. wells"],
    "10,000 maniacs": ["10000 maniacs", "10.000 maniacs", "10 000 maniacs"],
    "Les 80 000 lieues": ["80000 lieues", "80,000 lieues"],
    "Only 50000 words": ["50,000 words", "50 000 words", "50.000"],
    # Numbers
    r"=035  \\$a(OCoLC)ocm00123987": ["123987", "ocm00123987", "(OCoLC)123987", "OCLC 123987", "OCLC #00123987"],
    r"=035  \\$a(OCoLC)on1234567891$z(OCoLC)7654321": ["1234567891", "on1234567891", "7654321"],
    r"=010  \\$a   85004021 //r90": ["85004021", "85-4021", "LCCN 85-4021"],
    r"=010  \\$asn 78-5678": ["sn78005678", "sn 78005678"],
    r"=024  2\$aM-2306-7118-7": ["9790230671187", "ISMN 979-0-2306-7118-7", "M230671187"],
    r"=024  2\$a9790345246805": ["M-345-24680-5"],
    r"=024  1\$a036000291452": ["0 36000 29145 2", "0036000291452"],
    r"=024  7\$a10.1000/xyz.182$2doi": ["doi:10.1000/XYZ.182", "https://doi.org/10.1000/xyz.182"],
    r"=022  0\$a1111-2227$l2049-3630$m0000-006X": ["ISSN 2049-3630", "20493630", "0000-006x"],
    r"=776  08$tOnline version$x1234-5679": ["1234-5679"],
    r"=830  \0$aA series.$x2434-561X": ["2434561X"],
    r"=017  \\$aM 23456-1998$bOficina Depósito Legal Madrid": ["M-23456-1998", "D.L. M. 23.456-1998", "m234561998"],
    r"=017  \\$aDL B 777-2015": ["Depósito legal: B 777-2015", "b 777 2015"],
    r"=028  02$aCDA 66112-2$bHyperion": ["cda661122", "CDA-66112-2", "hyperion cda 66112-2"],
    r"=028  32$aB. & H. 8797 (score)": ["B&H 8797"],
    # Notes, and what is bound with it
    r"=538  \\$aDVD, widescreen, NTSC.": ["dvd widescreen"],
    r"=347  \\$avideo file$bBlu-ray": ["bluray", "blu ray"],
    r"=753  \\$aPlayStation 5$cOrbis": ["playstation 5", "play station", "ps5", "orbis PS 5"],
    r"=250  \\$aPS4 ed.": ["playstation 4"],
    r"=250  \\$aLarge type ed.": ["large print"],
    r"=346  \\$aVHS": ["vhs"],
    r"=340  \\$nlarge print": ['"large print"'],
    r"=020  \\$a9780000000002$q(spiralbound)": ["spiralbound"],
    r"=774  1\$aHerrick, Una.$tSermons on thrift$w12": ["sermons thrift", "herrick sermons"],
    r"=501  \\$aBound with: Almanack for farriers.": ["farriers"],
    "=880  10$6245-00/(N$aБесы /$cДостоевский.": ["бесы достоевский"],
}
# Titles that differ in little, each with searches that must put it first.
FIRST = {
    "C in a nutshell": ["c in a nutshell", "c nutshell", "nutshell c"],
    "C# in a nutshell": ["c# in a nutshell", "c# nutshell", "c sharp in a nutshell"],
    "C++ in a nutshell": ["c++ in a nutshell", "c++ nutshell"],
    "Trio in D major": ["trio d major", "trio in d major"],
    "Trio in D♭ major": ["trio d flat major", "trio Db major", "trio D♭"],
    "1984": ["1984"],
    r"=028  22$a1984": [],
    "The therapist": ["therapist"],
    "The poet": ["poet"],
    "The pot": ["pot"],
    "Vitamin deficiency": [],
    "Vitamin E deficiency": ["vitamin e deficiency"],
}


@pytest.fixture(scope="module")
def found(site_of, visit):
    held = [*FOUND, *FIRST]
    lines = (line if line[0] == "=" else f"=245  00$a{line}" for line in held)
    records = [record(f"=001  record-{chr(0x4E00 + n)}", fixed(), line) for n, line in enumerate(lines)]
    with visit(site_of(documents(records))) as web:
        yield lambda q, **more: [
            held[ord(one["id"][-1]) - 0x4E00]
            for one in web.get("/api/search", params={"q": q, **more}).json()["records"]
        ]


@pytest.mark.parametrize("held", FOUND)
def test_it_is_found_however_it_is_typed(found, held):
    assert [typed for typed in FOUND[held] if held not in found(typed)[:5]] == []


def test_the_nearest_title_comes_first(found):
    assert {typed: found(typed)[0] for searches in FIRST.values() for typed in searches} == {
        typed: held for held, searches in FIRST.items() for typed in searches
    }


def test_what_differs_is_kept_apart(found):
    assert found("poet") == ["The poet"]
    assert found("c++ nutshell") == ["C++ in a nutshell"]
    assert found("vitamin e deficiency") == ["Vitamin E deficiency"]
    assert found("the rapist") == found("orbis ps4") == []
    assert found("書圖") == found('"crimen castigo y"') == []


def test_the_number_search_takes_any_number_and_no_words(found):
    assert found("85-4021", field="isbn") == [r"=010  \\$a   85004021 //r90"]
    assert found("1984", field="isbn") == [r"=028  22$a1984"]
