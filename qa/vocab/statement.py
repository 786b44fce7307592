"""The ISBD Area 0 statement, and how it is written: `Music (notated ; visual). Text (visual) : unmediated`."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple, cast

from qa.language import Lang, Text, worded
from qa.locale import catalogues
from qa.locale.recipes import word
from qa.vocab.tables import table
from qa.vocab.terms import fold, has_label, label, shown

Edition = Literal[2009, 2011]
Kind = Literal["type", "motion", "dimensionality", "sense"]
KINDS: tuple[Kind, ...] = ("type", "motion", "dimensionality", "sense")

# The preliminary edition leaves out what a reader would take for granted.
_DEDUCED_2009 = frozenset({"visual", "aural", "2-dimensional"})


def kind_of(qualifier: str) -> Kind:
    segment = table("qualification")[qualifier]["id"].partition("/")[0]
    return cast(Kind, segment if segment in KINDS else "sense")


def qualifier_label(qualifier: str, form: str, language: str) -> str:
    """The qualifier in the gender of its form."""
    for gender in table("gender").get(language, ()):
        if form in gender["forms"] and qualifier in gender["qualifiers"]:
            return str(gender["qualifiers"][qualifier])
    return label("qualification", qualifier, language)


@worded("qualifier")
def qualifier_name(lang: Lang, qualifier: str, form: str) -> str:
    if has_label("qualification", qualifier, language := catalogues.base(lang)):
        return qualifier_label(qualifier, form, language)
    return shown(lang, "qualification", qualifier)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def punctuated(form: str, qualifiers: Iterable[str]) -> str:
    """A content form's words with their prescribed punctuation."""
    inside = " ; ".join(qualifiers)
    return f"{form} ({inside})" if inside else form


class Content(NamedTuple):
    """A content form and its qualifiers, as IFLA's English terms."""

    form: str
    qualifiers: tuple[str, ...] = ()

    def of_kind(self, kind: Kind) -> tuple[str, ...]:
        return tuple(qualifier for qualifier in self.qualifiers if kind_of(qualifier) == kind)

    def ordered(self) -> "Content":
        """With each qualifier once, in the prescribed order: type, motion, dimensionality, sense."""
        return Content(self.form, tuple(dict.fromkeys(q for kind in KINDS for q in self.of_kind(kind))))

    def abridged(self) -> "Content":
        """Without the qualifiers that the 2009 edition deduces from the rest."""
        deduced = _DEDUCED_2009 if len(self.of_kind("sense")) < 2 else {"2-dimensional"}
        if "cartographic" in self.qualifiers:
            deduced = deduced | {"still"}
        return Content(self.form, tuple(q for q in self.qualifiers if q not in deduced))

    def write(self, language: str = "en", edition: Edition = 2011) -> str:
        qualifiers = (self.abridged() if edition == 2009 else self).qualifiers
        return punctuated(
            capitalised(label("form", self.form, language)),
            (qualifier_label(qualifier, self.form, language) for qualifier in qualifiers),
        )

    def text(self) -> Text:
        return shown_statement(self.write("en"), self.write("es"))


def alphabetical(contents: Iterable[Content], language: str = "en") -> tuple[Content, ...]:
    """In the prescribed order, which depends on the language."""
    return tuple(sorted(contents, key=lambda content: fold(content.write(language))))


class Group(NamedTuple):
    """The contents on one medium. `media` is "" where none is stated; `materials` is the $3 that names the part."""

    contents: tuple[Content, ...]
    media: str = ""
    materials: str = ""

    def write(self, language: str = "en", edition: Edition = 2011) -> str:
        sides = [". ".join(content.write(language, edition) for content in self.contents)]
        if self.media and (edition, self.media) != (2009, "unmediated"):
            sides.append(label("media_type", self.media, language))
        return " : ".join(filter(None, sides))


class Statement(NamedTuple):
    groups: tuple[Group, ...] = ()

    @property
    def contents(self) -> tuple[Content, ...]:
        return tuple(dict.fromkeys(content for group in self.groups for content in group.contents))

    @property
    def media(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(group.media for group in self.groups if group.media))

    def sorted(self, language: str = "en") -> "Statement":
        """With the forms on each medium in alphabetical order."""
        return Statement(tuple(g._replace(contents=alphabetical(g.contents, language)) for g in self.groups))

    def write(self, language: str = "en", edition: Edition = 2011) -> str:
        return " + ".join(dict.fromkeys(filter(None, (group.write(language, edition) for group in self.groups))))

    def text(self, edition: Edition = 2011) -> Text:
        """For display, in each language's own alphabetical order."""
        return shown_statement(self.sorted("en").write("en", edition), self.sorted("es").write("es", edition))


def shown_statement(en: str, es: str) -> Text:
    """Solr and the store hold these two. Other languages are made from the English, whose words are the terms' keys."""
    return Text.made(en, es, ("statement", en) if en else "")


@lru_cache(maxsize=1024)
def _groups(english: str) -> tuple[Group, ...]:
    groups = []
    for part in english.lower().split(" + "):
        forms, _, media = (" : " * (part in table("media_type")) + part).partition(" : ")
        each = (content.removesuffix(")").partition(" (") for content in forms.split(". ") if content)
        contents = (Content(form, tuple(filter(None, qualifiers.split(" ; ")))) for form, _, qualifiers in each)
        groups.append(Group(tuple(contents), media))
    return tuple(groups)


@worded("statement")
def _reworded(lang: Lang, english: str) -> str:
    def content(form: str, qualifiers: tuple[str, ...]) -> str:
        names = (word(("qualifier", qualifier, form), lang) for qualifier in qualifiers)
        return punctuated(capitalised(shown(lang, "form", form)), names)

    def group(contents: tuple[Content, ...], media: str) -> str:
        forms = ". ".join(sorted((content(*each) for each in contents), key=fold))
        return " : ".join(filter(None, (forms, media and shown(lang, "media_type", media))))

    return " + ".join(dict.fromkeys(group(each.contents, each.media) for each in _groups(english)))
