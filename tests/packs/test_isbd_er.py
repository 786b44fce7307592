import pytest

from qa.enrich.checker import Checker
from qa.marc.settings import InputSettings
from qa.rules.profile import load_profile
from tests.records import fixed, record

CHECKER = Checker(load_profile("auto", ["isbd-er"]), InputSettings())

# The two worked examples of the Spanish guide to ISBD(ER), with its punctuation at the start of subfields.
LOCAL = {
    "008": fixed(p23="q", p26="m"),
    "020": "$a84-89992-27-4",
    "040": "$aUAL",
    "245": "$aMicrosoft Word 2000$h[Recurso electrónico]$b: curso práctico multimedia",
    "256": "$aDatos y programa",
    "260": "$aMadrid$b: Garben,$c[1999]",
    "300": "$a1 CD-ROM$b: son., col.$c; 12 cm$e+ 1 v. ([12] p.)",
    "500": "$aTít. tomado de la etiqueta",
    "538": "$aRequerimientos del sistema: Procesador Pentium ; 16Mb de RAM",
}
REMOTE = {
    "008": fixed(p23="s"),
    "040": "$aUAL",
    "245": "$aGlosario básico inglés-español para usuarios de Internet$h[Recurso electrónico]",
    "260": "$a[Barcelona]$b: Asociación de Técnicos de Informática,$c[2001]",
    "500": "$aTít. tomado de la pantalla de inicio",
    "538": "$aModo de acceso : World Wide Web",
    "856": "$uhttps://library.example/glosario",
}


def found(model, kind="m", **changes):
    fields = model | {tag[1:]: value for tag, value in changes.items()}
    lines = [v if v.startswith("=") else rf"={tag}  \\{v}" for tag, v in sorted(fields.items()) if v]
    findings = CHECKER.check(record(*lines, kind=kind)).findings
    return [finding.rule for finding in findings if finding.rule.startswith("er-")]


def test_the_worked_examples_pass():
    assert found(LOCAL) == found(REMOTE, kind="a") == []


@pytest.mark.parametrize(
    "change",
    [
        {"_300": "$a1 CD-I :$bson. ;$c12 cm"},
        {"_300": "$a1 CD-ROM, 3 disquetes ;$c12 cm"},
        {"_300": "$a5 disquetes :$bson., col. ;$cen una caja de 15x35x20 cm"},
        {"_300": "$a1 disquete :$bcol. ;$c14 cm +$e1 manual de usuario (34 p.)"},
        {"_300": "$a1 DVD-R :$bson., col. ;$c12 cm"},
        {"_256": "$aDatos (1 archivo : 1’2Gb) y programa (1 archivo)"},
        {"_256": "$aDatos textuales y programa de recuperación", "_008": fixed(p23="q", p26="d")},
        {"_256": "$aPrograma procesador de textos", "_008": fixed(p23="q", p26="b")},
        {"_245": "$aCrisis$h[Recurso electrónico] ;$bWilderness"},
        {"_245": "$aAnuario.$n2,$pMapas$h[Recurso electrónico]"},
        {"_500": "$aTít. tomado del envase"},
        {"_500": "$aTítulo de la pantalla de inicio"},
        {"_020": "$a84-7214-187-X (2 discos)", "_022": "$a0379-1211"},
        {"_020": "$z84-7214-187-1"},
        {"_245": "$aWord", "_336": "$aPrograma$2isbdcontent", "_337": "$aelectrónico$2isbdmedia"},
        {
            "_040": "$beng$erda",
            "_245": "$aWord",
            "_300": "$a1 computer disc ;$c4 3/4 in.",
            "_500": "$aTitle from label.",
        },
    ],
    ids=str,
)
def test_sound_variants_pass(change):
    assert found(LOCAL, **change) == []


@pytest.mark.parametrize(
    ("model", "change", "rule"),
    [
        (LOCAL, {"_500": ""}, "er-source-of-title-missing"),
        (LOCAL, {"_538": "$aModo de acceso: World Wide Web"}, "er-system-requirements-missing"),
        (LOCAL, {"_300": ""}, "er-local-description"),
        (LOCAL, {"_300": "$a120 p. ;$c12 cm"}, "er-local-description"),
        (LOCAL, {"_300": "$a1 CD-ROM ;$c4 3/4 in."}, "er-local-description"),
        (LOCAL, {"_260": ""}, "er-publication-missing"),
        (LOCAL, {"_256": "$aDatos", "_008": fixed(p23="q", p26="b")}, "er-type-of-resource"),
        (LOCAL, {"_256": "$aPrograma", "kind": "a"}, "er-type-of-resource"),
        (LOCAL, {"_256": "$aDisco óptico"}, "er-type-of-resource"),
        (LOCAL, {"_300": "$a1 DVD-Vídeo", "_500": "", "_538": ""}, "er-not-electronic"),
        (LOCAL, {"_245": "$aWord"}, "er-gmd"),
        (LOCAL, {"_245": "$aWord$hRecurso electrónico"}, "er-gmd"),
        (LOCAL, {"_245": "$aWord /$cC. de Castro$h[Recurso electrónico]"}, "er-gmd-misplaced"),
        (LOCAL, {"_020": "$a84-89992-27-5"}, "er-isbn-invalid"),
        (LOCAL, {"_022": "$a0379-1212"}, "er-issn-invalid"),
        (REMOTE, {"_538": ""}, "er-mode-of-access-missing"),
        (REMOTE, {"_300": "$a48 p. ;$c24 cm"}, "er-remote-description"),
    ],
)
def test_one_fault_gives_one_finding(model, change, rule):
    assert found(model, **change) == [rule]


def test_later_practice_for_online_resources_passes():
    online = {"_300": "$a1 online resource (48 pages)", "_538": "", "_500": "", "_588": "$aPrint version record."}
    assert found(REMOTE, kind="a", _040="$beng$erda", _245="$aGlossary", **online) == []
    assert found(REMOTE, kind="a", _040="$beng$eaacr", _245="$aGlossary$h[electronic resource]", **online) == []


@pytest.mark.parametrize(
    ("kind", "extent"),
    [
        ("a", "$a54 p. ;$c28 cm +$e1 CD-ROM"),
        ("j", "$a1 CD-A ;$c12 cm"),
        ("g", "$a1 DVD-Vídeo"),
        ("k", "$a1 cardboard disc"),
    ],
)
def test_other_materials_are_not_judged(kind, extent):
    other = {"008": fixed(), "020": "$a84-89992-27-5", "245": "$aAves", "300": extent, "856": REMOTE["856"]}
    assert found(other, kind=kind) == []


def test_a_streaming_video_keeps_its_own_designation():
    lines = (fixed(p29="s", p33="v"), "=245  00$aLa plaza$h[videorecording]", r"=300  \\$a1 streaming video")
    marc = record(*lines, kind="g")
    assert "er-gmd" not in {finding.rule for finding in CHECKER.verdict(marc).findings}


def test_wording_is_not_judged_in_a_language_that_cannot_be_read():
    lines = ("=245  00$aVuosi$h[Elektroninen aineisto]", r"=256  \\$aTekstiä.", r"=260  \\$aTurku", r"=538  \\$aVerkko")
    marc = record(fixed(p23="o", p35="fin"), *lines, r"=300  \\$a1 verkkoaineisto (26 s.)")
    assert not [f.rule for f in CHECKER.verdict(marc).findings if f.rule.startswith("er-")]
