"""The configuration and labels with which VuFind or Blacklight shows the facet field."""

import json
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from qa.enrich.facet_field import SOURCE, SUBFIELDS, check_tag, facet_code, pair_code
from qa.enrich.format_labels import labels_for
from qa.enrich.opac_labels import HEADINGS, labels
from qa.language import Text, in_lower_case, joined, languages
from qa.rules.profile import Profile

Opac = Literal["vufind", "blacklight"]

# Both OPACs come with a facet headed "Format".
_HEADINGS = HEADINGS | {
    "format": Text("Type of material"),
    "pair": Text("Content and media"),
}
# An OPAC filters each field by itself, so only the pair keeps a book with a music CD out of "text + audio".
_SHOWN = ("access", "format", "subformat", "platform", "pair", "content_form", "media_type", "qualification", "carrier")
_TEMPLATES = Environment(
    loader=PackageLoader(__package__, "opac_templates"),
    undefined=StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters["quoted"] = partial(json.dumps, ensure_ascii=False)  # a JSON string is a YAML one


class _Facet(NamedTuple):
    name: str
    subfield: str
    heading: Text
    labels: dict[str, Text]

    @property
    def domain(self) -> str:
        """VuFind's text domain. Each facet needs its own, since `audio` or `object` is a code in several."""
        return "Area0" + self.name.title().replace("_", "")


def configuration(opac: Opac, tag: str, profile: Profile | None = None) -> dict[Path, str]:
    """Each file, by its place under VuFind's local folder or the root of the Blacklight application."""
    own = labels_for(profile) if profile else {}
    facets = [_facet(name, own.get(name)) for name in dict.fromkeys((*_SHOWN, *SUBFIELDS))]
    common = {"tag": check_tag(tag), "source": SOURCE, "facets": facets, "shown": facets[: len(_SHOWN)]}
    files: dict[Path, str] = {}

    def write(path: str, template: str = "", **values: Any) -> None:
        files[Path(path)] = _TEMPLATES.get_template(f"{opac}/{template or Path(path).name}.j2").render(common | values)

    if opac == "vufind":
        write("import/area0.properties")
        write("config/vufind/area0_facets.ini")
        for lang in languages():
            headings = {facet.name: facet.heading for facet in facets}
            write(f"languages/Area0/{lang}.ini", "labels.ini", labels=headings, lang=lang)
            for facet in facets:
                write(f"languages/{facet.domain}/{lang}.ini", "labels.ini", labels=facet.labels, lang=lang)
    else:
        write("app/models/area0_facets.rb")
        write("app/helpers/area0_helper.rb")
        for lang in languages():
            write(f"config/locales/area0.{lang}.yml", "labels.yml", lang=lang)
    return files


def _facet(name: str, own: dict[str, Text] | None) -> _Facet:
    if name != "pair":
        coded = {facet_code(value): label for value, label in (own or labels(name)).items()}
        return _Facet(name, SUBFIELDS[name], _HEADINGS[name], coded)
    pairs = {
        pair_code(form, medium): joined(" : ", (one, in_lower_case(other)))
        for form, one in labels("content_form").items()
        for medium, other in labels("media_type").items()
    }
    return _Facet(name, SUBFIELDS[name], _HEADINGS[name], pairs)
