"""An evaluation as text."""

from collections.abc import Iterator

from qa.cli.check_output import visible
from qa.evidence.evaluation import Agreement, Evaluation
from qa.evidence.materials import MATERIALS
from qa.evidence.model import ASPECTS, CONFIDENCES
from qa.language import Lang, Text, figure, percent
from qa.vocab.terms import name as term_name

_WORDS = {
    "read": Text(
        "Records read: {read}. Compared: {compared}; with nothing recorded: {unrecorded}; "
        "deleted or skipped: {aside}; unreadable: {unreadable}."
    ),
    "nothing": Text("No record has a 336, 337 or 338 (UNIMARC 181-183) to compare the inference with."),
    "table": Text("Agreement with what was recorded, by confidence (records in brackets):"),
    "all": Text("All"),
    "high": Text("High"),
    "medium": Text("Medium"),
    "low": Text("Low"),
    "content": Text("Content"),
    "media": Text("Media"),
    "carrier": Text("Carrier"),
    "disagreements": Text("Commonest disagreements (either side may be the wrong one):"),
    "disagreement": Text("{material}: recorded {recorded}, inferred {inferred} (such as {ids})"),
    "none": Text("nothing"),
    "enrich": Text(
        "area0 enrich writes inferred fields only at high confidence, which {high} of the {unrecorded} "
        "records with nothing recorded reach."
    ),
}
_COLUMN = 19


def _cell(agreement: Agreement, lang: Lang) -> str:
    if not agreement.records:
        return "-"
    share = percent(agreement.agree, agreement.records).say(lang)
    return f"{share} ({figure(agreement.records).say(lang)})"


def _lines(evaluation: Evaluation, lang: Lang) -> Iterator[str]:
    say = {key: text.say(lang) for key, text in _WORDS.items()}
    counts = {
        "read": evaluation.read,
        "compared": evaluation.trials.total(),
        "unrecorded": evaluation.unrecorded.total(),
        "high": evaluation.unrecorded["high"],
        "aside": evaluation.set_aside,
        "unreadable": evaluation.unreadable,
    }
    numbers = {key: figure(count).say(lang) for key, count in counts.items()}
    yield from (say["read"].format_map(numbers), "")
    if not evaluation.trials:
        yield say["nothing"]
    else:
        names = {material: MATERIALS[material].say(lang) for material in evaluation.materials} | {"": say["all"]}
        width = max(map(len, [*names.values(), say["content"]]))
        yield say["table"]
        yield " " * width + "".join(say[level].rjust(_COLUMN) for level in ("all", *CONFIDENCES))
        for material, name in names.items():
            cells = (_cell(evaluation.agreement(material, level), lang) for level in ("", *CONFIDENCES))
            yield name.ljust(width) + "".join(cell.rjust(_COLUMN) for cell in cells)
        yield ""
        for aspect in ASPECTS:
            yield say[aspect].ljust(width) + _cell(evaluation.agreement_on(aspect), lang).rjust(_COLUMN)
    if disagreements := evaluation.commonest_disagreements():
        yield from ("", say["disagreements"])
    for found, count in disagreements:
        recorded, inferred = (
            " + ".join(term_name(found.aspect, code).say(lang) for code in codes) or say["none"]
            for codes in (found.recorded, found.inferred)
        )
        ids, material = visible(", ".join(evaluation.examples[found])), MATERIALS[found.material].say(lang)
        words = say["disagreement"].format(material=material, recorded=recorded, inferred=inferred, ids=ids)
        yield f"{figure(count).say(lang):>7}  {words}"
    if evaluation.unrecorded:
        yield from ("", say["enrich"].format_map(numbers))


def as_text(evaluation: Evaluation, lang: Lang) -> str:
    return "\n".join(_lines(evaluation, lang))
