"""Make a sound MARC record from a line of titles.tsv."""

import csv
import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from qa.marc.record import Field, Record

_BRANCHES = ("Central", "Riverside", "Central", "Santa Clara", "Central")
_IMPRINTS = {
    "eng": (
        ("enk", "London", "Sample Classics"),
        ("nyu", "New York", "Example Co"),
        ("stk", "Glasgow", "Specimen Press"),
    ),
    "spa": (
        ("sp ", "Madrid", "Ediciones de Muestra"),
        ("mx ", "México", "Casa Ejemplo"),
        ("ag ", "Rosario", "La Maqueta"),
    ),
}
_NOTE = ("Sample record: this edition does not exist.", "Registro de muestra: esta edición no existe.")
_ARTICLE = re.compile(r"(The|A|An|El|La|Los|Las|Un) ")
_LISTS = (("336", "rdacontent"), ("337", "rdamedia"), ("338", "rdacarrier"))


class Title(NamedTuple):
    """`practice` is rda, isbd, old (before either) or vendor. `story` is what befalls the record, and when."""

    number: int
    material: str
    language: str
    practice: str
    year: str
    author: str
    heading: str
    subject: str
    story: str

    @property
    def side(self) -> int:
        """Which of an [English, Spanish] pair to use."""
        return int(self.language == "spa")


def titles() -> list[Title]:
    lines = (files("qa.demo") / "titles.tsv").read_text(encoding="utf-8").splitlines()[1:]
    return [Title(number, *row) for number, row in enumerate(csv.reader(lines, delimiter="\t"), 1)]


@cache
def _tables() -> dict[str, Any]:
    return tomllib.loads((files("qa.demo") / "materials.toml").read_text(encoding="utf-8"))


def field(tag: str, indicators: str, subfields: str) -> Field:
    return Field(tag, indicators, tuple((part[0], part[1:]) for part in subfields.split("$")[1:]))


def rda_field(tag: str, code: str, title: Title) -> Field:
    return field(tag, "  ", f"$a{_tables()['terms'][code][title.side]}$b{code}$2{dict(_LISTS)[tag]}")


def title_field(title: Title, with_gmd: bool) -> Field:
    proper, _, other = title.heading.partition(": ")
    text = f"$a{proper}"
    if with_gmd and (gmd := _tables()["materials"][title.material].get("gmd")):
        text += f"$h[{gmd[title.side]}]"
    if other:
        text += f" :$b{other}"
    if title.author:
        text += " /$c" + " ".join(reversed(title.author.split(", ")))
    article = _ARTICLE.match(proper)
    return field("245", f"{int(bool(title.author))}{article.end() if article else 0}", text.rstrip(".") + ".")


def content_fields(title: Title) -> list[Field]:
    material = _tables()["materials"][title.material]
    if title.practice == "isbd":
        form, media = material["isbd"]
        return [field("336", "  ", f"$a{form}$2isbdcontent"), field("337", "  ", f"$a{media}$2isbdmedia")]
    return [rda_field(tag, code, title) for (tag, _), code in zip(_LISTS, material["rda"], strict=True)]


def edition(title: Title) -> Record:
    material = _tables()["materials"][title.material]
    number, old, rda = title.number, title.practice == "old", title.practice in ("rda", "vendor")
    sizes = {"pages": 96 + number * 37 % 400, "minutes": 42 + number * 7 % 55, "units": 2 + number % 7}
    country, place, publisher = _IMPRINTS[title.language][number % 3]
    serial = material["type"][1] == "s"
    entered = max(int(title.year), 1984 if old else 2015) % 100
    dates = f"c{title.year}9999" if serial else f"s{title.year}    "
    coded = material["coded"].format(**sizes).replace("#", " ")
    extent = material["extent"] if rda else material.get("old_extent", material["extent"])
    agency = "SAMPLE-VENDOR" if title.practice == "vendor" else ("SAMPLE", "MUESTRA")[title.side]
    date = title.year + ("-" if serial else ".")
    fields = [
        Field("001", data=f"sample{number:04}"),
        *(Field("007", data=data.replace("#", " ")) for data in material.get("physical", ())),
        Field(
            "008", data=f"{entered:02}{number % 12 + 1:02}{number % 28 + 1:02}{dates}{country}{coded}{title.language} d"
        ),
        field("040", "  ", f"$a{agency}$b{title.language}{'$erda' if rda else ''}$c{agency}"),
        title_field(title, with_gmd=old),
        field("300", "  ", extent[title.side].format(**sizes)),
        *(field(tag, "  ", pair[title.side]) for tag, pair in material.get("more", {}).items()),
        field("500", "  ", f"$a{_NOTE[title.side]}"),
        field("650", " 4", f"$a{title.subject}"),
        field("952", "  ", f"$a{_BRANCHES[number % 5]}"),
        *([] if old else content_fields(title)),
    ]
    if material["type"][0] in "tkr":
        fields.append(field("264", " 0", f"$c{date}") if rda else field("260", "  ", f"$c{date}"))
    else:
        fields.append(field(*(("264", " 1") if rda else ("260", "  ")), f"$a{place} :$b{publisher},$c{date}"))
    if material["type"] == "am" and int(title.year) > 2006:
        fields.append(field("020", "  ", f"$a{_isbn(number)}"))
    if title.author:
        fields.append(field("100", "1 " if "," in title.author else "0 ", f"$a{title.author}"))
    if material["rda"][2] == "cr":
        fields.append(field("856", "40", f"$uhttps://library.example/online/{number}"))
    leader = f"00000n{material['type']} a2200000 {'a' if old else 'i'} 4500"
    return Record(leader, sorted(fields, key=lambda each: each.tag))


def _isbn(number: int) -> str:
    digits = f"978000000{number:03}"
    return digits + str(-sum(int(digit) * (1, 3)[place % 2] for place, digit in enumerate(digits)) % 10)
