"""In a made-up language, nothing that area0 says is left in English."""

import os
import re
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from lxml import html

from qa.cli.main import command_for
from qa.locale import library
from qa.rules import registry
from qa.rules.rule import Pack
from qa.store.store import Store
from tests.fixtures.dashboards import client, dashboard_settings, recording, run_night, write_export
from tests.fixtures.languages import CODE, english_in, made_up, pages, text_of, words_in
from tests.fixtures.library import book, iso2709
from tests.records import record
from tests.rules.judging import checker

RECORDS = [book("v1"), book("v2", "no-source"), book("v3", "wrong-media"), book("v1"), recording("v5", "Title")]
# What the records themselves hold, and names.
KNOWN = words_in(iso2709(RECORDS).decode().replace("\x1f", " $").replace("$a", "").replace("$b", "").replace("$2", ""))
KNOWN |= words_in("area0 LDR MARC UNIMARC ISBD RDA BNE ISBN ISSN URI isbdcontent isbdmedia auto Ana Branch")
RUN_THEM = """
import shlex, sys
from qa.cli.main import main
for line in sys.stdin.read().splitlines():
    sys.argv[1:] = shlex.split(line)
    try:
        main()
    except SystemExit as end:
        print("\\0", end.code or 0, sep="", end="\\0", flush=True)
"""


def commands(command=None, path=""):
    command = command or command_for([])
    yield path, command
    for name, each in getattr(command, "commands", {}).items():
        yield from commands(each, f"{path} {name}".strip())


def outputs(lines, folder, translations):
    """Each command's status and output. One process runs them all, which saves most of the time."""
    env = os.environ | {"AREA0_LANG": CODE, "AREA0_TRANSLATIONS": str(translations), "COLUMNS": "300"}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "check": True}
    done = subprocess.run([sys.executable, "-uc", RUN_THEM], input="\n".join(lines), cwd=folder, env=env, **options)
    parts = done.stdout.split("\0")
    return dict(zip(lines, zip(map(int, parts[1::2]), parts[:-1:2], strict=True), strict=True))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two nights, stored before the language existed."""
    folder = tmp_path_factory.mktemp("made-up")
    settings = dashboard_settings(folder / "area0-data")
    run_night(settings, write_export(folder / "a.mrc", RECORDS[:2]))
    (folder / "b.mrc").write_bytes(b"00031" + b"0" * 25 + b"\x1d" + iso2709(RECORDS))
    assert run_night(settings, folder / "b.mrc", force=True).outcome == "committed"
    (folder / "cut.mrc").write_bytes(iso2709(RECORDS)[:-30])
    assert run_night(settings, folder / "cut.mrc").outcome == "refused"
    return folder


def test_the_search_for_english_finds_it():
    assert english_in(made_up("No {tag} in") + " the a.mrc --force 336 $a term-unknown") == {"tag", "the"}


def test_every_rule_words_its_findings(made_up_folder):
    library.use(made_up_folder)
    left = {}
    families = [*registry.families(), *map(registry.pack, registry.BUILT_IN_PACKS)]
    for family, rule in [(each, rule) for each in families for rule in each.rules]:
        texts, examples = [family.title, rule.title, rule.reason], f"{rule.fails} {rule.passes} "
        judge = checker(rule.profile, *[family.name] * isinstance(family, Pack))
        for finding in judge.verdict(record(rule.fails, format=family.format)).findings if rule.fails else ():
            texts += [finding.text, *(cited.says for cited in finding.witnesses)]
            texts += [] if finding.edits else [finding.remedy]  # with edits, it is a field
        known = KNOWN | words_in(re.sub(r"\$.", " ", examples) + "Recurso electrónico sin mediación")
        if rule.id in ("er-publication-missing", "er-source-of-title-missing"):
            known |= words_in("[electronic resource]")  # the 245 $h that their examples are told to add
        left[rule.id] = english_in(" ".join(text.say(CODE) for text in texts), known)
    assert {id: words for id, words in left.items() if words} == {}


def test_all_help_is_translated(made_up_folder, tmp_path):
    every = dict(commands())
    options = [option for command in every.values() for option in command.params]
    typed = [*every, *(f"{each.name} {each.default} {each.show_default}" for each in options if each.name)]
    typed = [words for words in typed if words in every or len(words.split()) == 3]
    known = words_in(" ".join([*typed, *(str(getattr(each.type, "choices", "")) for each in options), "area0"]))
    said = outputs([f"{path} --help" for path in every], tmp_path, made_up_folder)
    assert {status for status, _ in said.values()} == {0}
    assert {line: left for line, (_, text) in said.items() if (left := english_in(text, known))} == {}


def test_commands_and_their_errors_are_translated_and_so_is_every_page(made_up_folder, folder):
    snapshot = Store(folder / "area0-data").snapshot()
    pattern = snapshot.query("SELECT pattern FROM findings WHERE id = 'v5' AND severity = 'error'")[0]["pattern"]
    good = [
        *("check b.mrc --fail-on never", "explain b.mrc v3", "explain source-missing", "explain 'Text : audio'"),
        *("enrich b.mrc -o c.mrc --to isbd", "enrich b.mrc --dry-run", "evaluate b.mrc", "learn b.mrc -o p.toml"),
        *("rules", "languages", "opac vufind", "solr stop", "report -o r.html", "report -o r.csv"),
        *("waivers add v2 source-missing --reason Ana --by Ana", "waivers list", "decisions patterns"),
        *(f"decisions show {pattern}", f"decisions add {pattern} fix --by Ana", "decisions list"),
        *("batches make --by Ana", "batches show 1", "batches list", "run b.mrc --no-index --dry-run --force"),
        *("run b.mrc --no-index --force", "init --preset koha"),
    ]
    bad = [
        *("chek", "check", "check b.mrc --x1", "check b.mrc --show x1", "check b.mrc --jobs -1", "check x1.mrc"),
        *("check b.mrc --profile rdax1", "check b.mrc --encoding x1", "check p.toml", "enrich b.mrc", "explain x1"),
        *("run cut.mrc --no-index", "status", "init", "waivers remove v1 x1", "batches show 9", "solr status"),
    ]
    said = outputs(good + bad, folder, made_up_folder)
    assert [line for line, (status, _) in said.items() if bool(status) != (line in bad)] == []
    names = " ".join(path for path, _ in commands())
    codes = "error warning info book physical xxx input en es fr ca qaa"
    known = KNOWN | words_in(f"{names} {codes} chek Koha English Español Français Català Texto")
    left = {line: english_in(text, known) for line, (_, text) in said.items()}
    left["report"] = english_in(text_of(html.parse(folder / "r.html")), KNOWN)

    library.use(made_up_folder)
    visitor = client(dashboard_settings(folder / "area0-data"))
    seen = dict(pages(visitor, "/dashboard/", "/dashboard/check", "/dashboard/x1", "/dashboard/record?id=x1"))
    assert {urlsplit(link).path for link in seen} >= {f"/dashboard/{name}" for name in ("record", "runs", "batch")}
    checked = visitor.post(f"/dashboard/check?lang={CODE}", files={"file": ("b.mrc", (folder / "b.mrc").read_bytes())})
    seen["checked"] = text_of(html.fromstring(checked.text))
    left |= {link: english_in(text, KNOWN) for link, text in seen.items()}
    assert {where: words for where, words in left.items() if words} == {}
