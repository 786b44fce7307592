"""The generated files against the facet field that `area0 enrich` writes. Ruby and PHP are used where installed."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import qa
from qa.enrich.facet_field import facet_field
from qa.marc.pymarc_bridge import to_pymarc
from tests.search.catalogue import RECORDS
from tests.services import missing

# Stands where traject and Blacklight would, with the calls that the generated code makes on them.
HOST = """
require 'json'; require 'i18n'; require './app/models/area0_facets'; require './app/helpers/area0_helper'
I18n.load_path = Dir['config/locales/*.yml']; I18n.locale = :es
Subfield = Struct.new(:code, :value)
Field = Struct.new(:subfields) { def [](code) = subfields.find { |one| one.code == code }&.value }
Record = Struct.new(:all) { def fields(tag) = all.fetch(tag).map { |one| Field.new(one.map { Subfield.new(*_1) }) } }
class Host
  include Area0Helper
  attr_reader :indexed, :shown
  def initialize(record) = (@record, @indexed, @shown = record, {}, {})
  def to_field(name) = yield(@record, @indexed[name] = [])
  def add_facet_field(name, helper_method:, **)
    heading = I18n.t!("blacklight.search.fields.facet.#{name}")
    @shown[heading] = @indexed.fetch(name).map { public_send(helper_method, _1) }
  end
end
host = Host.new(Record.new(JSON.parse($stdin.read)))
Area0Facets.index(host); Area0Facets.show(host)
puts JSON.generate(host.shown.merge(card: host.area0_carrier_label('no')))
"""


def field_of(record):
    return facet_field("961", qa.check(to_pymarc(record)).verdict.facets)


def settings_in(path):
    return [
        (key, value.strip('"')) for key, value in re.findall(r"^([^;#\n]+?) = (.*)$", path.read_text("utf-8"), re.M)
    ]


def output_of(*command, **options):
    if not shutil.which(command[0]):
        missing(f"no {command[0]} on PATH")
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)
    if "cannot load such file -- i18n" in done.stderr:
        missing("Ruby has no i18n library")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture
def vufind(area0, tmp_path):
    assert area0("opac", "vufind", env={"AREA0_ENRICH_FACET_FIELD": "961"}).returncode == 0
    return tmp_path / "area0-vufind"


def test_vufind_has_a_label_for_every_code_that_it_indexes(vufind):
    specs = {spec: name for name, spec in settings_in(vufind / "import/area0.properties")}
    facets = settings_in(vufind / "config/vufind/area0_facets.ini")
    domains = dict(value.split(":") for key, value in facets if key == "translated_facets[]")
    codes = {subfield for record in RECORDS for subfield in field_of(record).subfields[:-1]}
    assert {("p", "spoken-word_audio"), ("j", "physical")} <= codes
    for lang in ("en", "es"):
        for code, value in codes:
            domain = domains[specs[f'961{code} ? ($2 == "area0")']]
            assert dict(settings_in(vufind / "languages" / domain / f"{lang}.ini"))[value]
        headings = dict(settings_in(vufind / f"languages/Area0/{lang}.ini"))
        assert not {"Format", "Formato"} & set(headings.values())
        assert all(value.removeprefix("Area0::") in headings for key, value in facets if key in domains)
    assert ("spoken-word_audio", "Palabra hablada : audio") in settings_in(vufind / "languages/Area0Pair/es.ini")


def test_php_reads_the_vufind_facets(vufind):
    read = output_of(
        "php", "-r", "echo json_encode(parse_ini_file('config/vufind/area0_facets.ini', true));", cwd=vufind
    )
    assert read["Results"]["area0_format_str_mv"] == "Area0::format"
    assert "area0_media_type_str_mv:Area0MediaType" in read["Advanced_Settings"]["translated_facets"]


def test_ruby_runs_the_blacklight_code(area0, tmp_path):
    assert area0("opac", "blacklight", "--facet-field", "961", "-o", ".").returncode == 0
    audiobook = next(record for record in RECORDS if record.control("001") == "audiobook")
    fields = {"961": [[["a", "the library's own"]], field_of(audiobook).subfields]}
    shown = output_of("ruby", "-Eutf-8", "-e", HOST, cwd=tmp_path, input=json.dumps(fields))
    assert shown["Forma del contenido"] == ["Palabra hablada"]
    assert shown["Contenido y medio"] == ["Palabra hablada : audio"]
    assert shown["card"] == "Tarjeta"


def test_edited_files_and_unsafe_tags_are_refused(area0, vufind):
    edited = vufind / "languages/Area0/es.ini"
    edited.write_text("ours")
    refused = area0("opac", "vufind", "--facet-field", "961")
    assert (refused.returncode, edited.read_text()) == (2, "ours")
    assert "--force" in refused.stderr
    assert area0("opac", "vufind", "--force").returncode == 0
    assert edited.read_text("utf-8") != "ours"
    assert "cannot be the facet field" in area0("opac", "vufind", "--facet-field", "650").stderr


def test_the_indexer_in_the_guide_runs(tmp_path):
    guide = (Path(__file__).parents[2] / "docs/search.md").read_text("utf-8")
    export = tmp_path / "export.mrc"
    export.write_bytes(b"".join(to_pymarc(record).as_marc() for record in RECORDS))
    script = guide.partition("```python")[2].partition("```")[0]
    printed = subprocess.check_output([sys.executable, "-c", script, export], encoding="utf-8").splitlines()
    assert len(printed) == len(RECORDS)
    assert any("'id': 'audiobook'" in line and "'pair': ['spoken word : audio']" in line for line in printed)
