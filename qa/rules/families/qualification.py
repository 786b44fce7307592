"""The qualifiers of each Area 0 content form, in 336 and in UNIMARC 181 and 203."""

from collections.abc import Iterable, Iterator

from qa.language import Text
from qa.marc.edits import Edit
from qa.rules.case import Case, Form
from qa.rules.phrases import either, listed
from qa.rules.proposals import shown
from qa.rules.rule import Family, Fault
from qa.vocab.crosswalk import content_to_isbd, content_to_rda
from qa.vocab.statement import Content, Kind, kind_of, qualifier_name
from qa.vocab.terms import name

FAMILY = Family[Case](
    "qualification",
    Text("Area 0 qualification"),
    applies=lambda case: (case.area0_fields or case.unimarc) and case.forms,
)

_OPPOSED = (("still", "moving"), ("2-dimensional", "3-dimensional"), ("notated", "performed"))
# The forms that a qualifier of type, or the sense of hearing, can describe.
_SUITS = {
    "cartographic": ("dataset", "image", "object"),
    "notated": ("music", "movement"),
    "performed": ("music", "movement", "spoken word", "sounds"),
    "aural": ("music", "spoken word", "sounds", "image", "object", "movement"),
}
_HEARD = ("spoken word", "sounds")
_OPEN_FORMS = ("multiple content forms", "other content form")
_CHOICES: dict[Kind, tuple[str, ...]] = {
    "type": ("notated", "performed"),
    "motion": ("still", "moving"),
    "dimensionality": ("2-dimensional", "3-dimensional"),
    "sense": ("visual", "tactile"),
}


def _words(form: Form, qualifiers: Iterable[str]) -> list[Text]:
    return [qualifier_name(q, form.content.form) for q in qualifiers]


def _written(content: Content) -> Text:
    return content.text()


def _fault(case: Case, form: Form, message: Text, right: Content | None, *, safe: bool = False) -> Fault:
    """`message` may name the {form}. The 336 is rewritten in the language that it was written in."""
    edits: tuple[Edit, ...] = ()
    remedy = _written(right) if right else Text("Choose from the item.")
    if right and form.within:
        field, term = form.within
        languages = term.parsed.languages if term.parsed else ()
        language = case.language if case.language in languages or not languages else languages[0]
        edits = (field.with_values({term.at: right.write(language)}),)
        remedy = shown(edits)
    message = Text("{tag} says {form}, but {why}").format(
        tag=form.citation.tag, form=_written(form.content), why=message
    )
    return Fault(form.citation.tag, message, remedy, (form.citation,), edits, safe and bool(edits))


def _without(content: Content, qualifiers: Iterable[str]) -> Content:
    dropped = set(qualifiers)
    return Content(content.form, tuple(q for q in content.qualifiers if q not in dropped))


def _image_only(content: Content) -> tuple[str, ...]:
    if content.form == "image":
        return ()
    return (*content.of_kind("motion"), *content.of_kind("dimensionality"))


@FAMILY.rule(
    "qualifier-needs-image",
    "error",
    title=Text("Motion or dimensionality without image"),
    reason=Text('The qualifiers of motion and dimensionality are for use only with the content form "image".'),
    clause="ISBD 0.1.1.3, 0.1.1.4",
    fails=r"=336  \\$aText (still ; visual)$2isbdcontent",
    passes=r"=336  \\$aText (visual)$2isbdcontent",
)
def qualifier_needs_image(case: Case) -> Iterator[Fault]:
    for form in case.forms:
        if wrong := _image_only(form.content):
            why = Text("only an image can be {words}.")
            yield _fault(case, form, why.format(words=either(_words(form, wrong))), _without(form.content, wrong))


def _opposed(content: Content) -> list[tuple[str, str]]:
    return [pair for pair in _OPPOSED if set(pair) <= set(content.qualifiers) - set(_image_only(content))]


@FAMILY.rule(
    "qualifiers-opposed",
    "error",
    concerns="patrons",
    title=Text("Opposed qualifiers"),
    reason=Text(
        "One content cannot be both still and moving, 2- and 3-dimensional, or notated and performed. A resource with "
        "both has two content forms."
    ),
    clause="ISBD 0.1.1.2-0.1.1.4",
    fails=r"""
        =LDR  00000ncm a2200000 i 4500
        =336  \\$aMusic (notated ; performed)$2isbdcontent""",
    passes=r"""
        =LDR  00000ncm a2200000 i 4500
        =336  \\$aMusic (notated ; visual)$aMusic (performed)$2isbdcontent""",
)
def qualifiers_opposed(case: Case) -> Iterator[Fault]:
    for form in case.forms:
        for pair in _opposed(form.content)[:1]:
            why = Text("{words} exclude each other.")
            remedy = Text("Keep one, or give the form twice: {one}. {other}").format(
                one=_written(_without(form.content, pair[1:])), other=_written(_without(form.content, pair[:1]))
            )
            yield _fault(case, form, why.format(words=listed(_words(form, pair))), None)._replace(remedy=remedy)


def _unsuited(content: Content) -> list[str]:
    if content.form in _OPEN_FORMS:
        return []
    qualifiers = content.qualifiers
    wrong = [q for q in qualifiers if content.form not in _SUITS.get(q, (content.form,))]
    if "aural" not in qualifiers and (
        content.form in _HEARD or (content.form, qualifiers[:1]) == ("music", ("performed",))
    ):
        wrong += content.of_kind("sense")
    if "notated" in qualifiers and content.of_kind("sense") == ("aural",):
        wrong.append("aural")
    return list(dict.fromkeys(wrong))


@FAMILY.rule(
    "qualifier-unsuited",
    "warning",
    title=Text("Qualifier that does not suit the form"),
    reason=Text(
        "By their definitions, only music and movement are notated; datasets, images and objects are cartographic; "
        "and what is heard is not read or touched."
    ),
    clause="ISBD 0.1.1.2, 0.1.1.5",
    fails=r"=336  \\$aText (performed ; visual)$2isbdcontent",
    passes=r"=336  \\$aText (visual ; tactile)$2isbdcontent",
)
def qualifier_unsuited(case: Case) -> Iterator[Fault]:
    for form in case.forms:
        if not _opposed(form.content) and (wrong := _unsuited(form.content)):
            why = Text("{form} cannot be qualified as {words}.")
            why = why.format(form=name("form", form.content.form), words=either(_words(form, wrong)))
            yield _fault(case, form, why, _without(form.content, wrong))


def _kinds_required(case: Case, content: Content) -> list[Kind]:
    """The 2011 edition qualifies a form wherever it has alternatives; that of 2009 only where nothing else tells."""
    form, qualifiers = content
    if case.profile.edition != "2011":
        return ["type"] if form == "music" else ["motion"] if form == "image" and not qualifiers else []
    if form == "image":
        return ["motion", "dimensionality"] if "moving" in qualifiers else ["motion", "dimensionality", "sense"]
    if form in ("music", "movement"):
        return ["type", "sense"] if "notated" in qualifiers else ["type"]
    return ["sense"] if form in ("text", "object") else []


def _completed(case: Case, content: Content) -> Content | None:
    """With the qualifiers that the other witnesses suggest, or else the usual ones."""
    codes = (*case.evidence.inferred.codes("content"), content_to_rda(content).value)
    for full in filter(None, (content_to_isbd(code, case.evidence.kind).value for code in codes)):
        if full.form == content.form:
            added = (qualifier for qualifier in full.qualifiers if not content.of_kind(kind_of(qualifier)))
            completed = Content(content.form, (*content.qualifiers, *added)).ordered()
            if content.form == "object" and not completed.of_kind("sense"):
                return Content(content.form, (*completed.qualifiers, "visual"))
            return completed
    return None


@FAMILY.rule(
    "qualifier-missing",
    "warning",
    title=Text("Required qualifier missing"),
    reason=Text(
        "The 2011 edition qualifies a form wherever it has alternatives, as text may be visual or tactile. The 2009 "
        "edition, which the profile auto also accepts, asks only for what cannot be deduced."
    ),
    clause="ISBD 0.1.1",
    profile="isbd",
    fails=r"=336  \\$aText$2isbdcontent",
    passes=r"=336  \\$aText (visual)$2isbdcontent",
)
def qualifier_missing(case: Case) -> Iterator[Fault]:
    unmapped = case.evidence.kind in ("e", "f") and not any("cartographic" in f.content.qualifiers for f in case.forms)
    for form in case.forms:
        content = form.content
        if unmapped and content.form in _SUITS["cartographic"]:
            unmapped = False
            why = Text("not that it is cartographic, as Leader/06 does.")
            yield _fault(case, form, why, Content(content.form, ("cartographic", *content.qualifiers)))
            continue
        lacking = [kind for kind in _kinds_required(case, content) if not content.of_kind(kind)]
        if lacking and not (_opposed(content) or _unsuited(content) or _image_only(content)):
            choices = listed(either(_words(form, _CHOICES[kind])) for kind in lacking)
            why = Text("not whether it is {choices}.").format(choices=choices)
            yield _fault(case, form, why, _completed(case, content))


@FAMILY.rule(
    "qualifier-order",
    "info",
    title=Text("Order of the qualifiers"),
    reason=Text("Qualifiers are given once each, in the order of the standard: type, motion, dimensionality, sense."),
    clause="ISBD 0.1.1.2-0.1.1.5",
    fails=r"=336  \\$aText (visual)$aImage (visual ; still ; 2-dimensional)$2isbdcontent",
    passes=r"=336  \\$aImage (still ; 2-dimensional ; visual)$aText (visual)$2isbdcontent",
)
def qualifier_order(case: Case) -> Iterator[Fault]:
    for form in case.forms:
        if form.content != form.content.ordered():
            why = Text("qualifiers go once each, in the order type, motion, dimensionality, sense.")
            yield _fault(case, form, why, form.content.ordered())
