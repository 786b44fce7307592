"""The note that goes with a batch: how to load it, who decided what, and each change."""

from collections.abc import Iterator, Mapping, Sequence

from qa.language import Lang, Text, agreeing, figure
from qa.marc.description import printable
from qa.rules.registry import find_rule
from qa.store.batches import Batch, Hold, Member, Obstacle
from qa.store.decisions import Decision, Signature

HOLDS: dict[Hold, Text] = {
    "changed": Text(
        "What it says of the item has changed since the fix was chosen.",
        "Lo que dice del documento ha cambiado desde que se eligió la corrección.",
    ),
    "absent": Text("The fresh export does not have it.", "No figura en la nueva exportación."),
    "undecided": Text(
        "Its fix is no longer wanted: a decision or a waiver has changed.",
        "Su corrección ya no procede: ha cambiado una decisión o una dispensa.",
    ),
    "damaged": Text(
        "The export lost some of its letters, so loading it back would spoil the record.",
        "La exportación perdió algunas de sus letras, así que cargarlo de nuevo estropearía el registro.",
    ),
    "unfixable": Text(
        "Edit it by hand: the fix would bring out another fault, or would not cure this one.",
        "Corríjalo a mano: la corrección sacaría a la luz otro fallo, o no resolvería este.",
    ),
}
OBSTACLES: dict[Obstacle, Text] = {
    "withdrawn": Text("It has been withdrawn.", "Se ha retirado."),
    "done": Text("It has nothing left to load.", "No le queda nada por cargar."),
    "outdated": Text(
        "Some of its records have changed since it was made, and loading its file now could undo those changes. "
        "Make it again for the records that still need it.",
        "Algunos de sus registros han cambiado desde que se creó, y cargar ahora su archivo podría deshacer esos "
        "cambios. Rehágalo para los registros que aún lo necesiten.",
    ),
    "reconsidered": Text(
        "A decision behind it has changed. Make it again or, if it is loaded already, load its undo file.",
        "Ha cambiado una de las decisiones en que se basa. Rehágalo o, si ya está cargado, cargue su archivo "
        "de deshacer.",
    ),
}
_TITLE = Text("Batch {number}, made by {who}", "Lote {number}, creado por {who}")
_AGAIN = Text("Batch {number}, made again by {who}", "Lote {number}, rehecho por {who}")
_FROM_RUN = Text("Its records are those of run {run}.", "Sus registros son los de la ejecución {run}.")
_FROM_EXPORT = Text("Its records are those of {file}.", "Sus registros son los de {file}.")
_SIZE = Text(
    "Records changed: {records}. Records that become findable: {gain}.",
    "Registros modificados: {records}. Registros que pasan a ser localizables: {gain}.",
)
_LOADING = Text(
    "Load the file so that it replaces the records with the same ids, and adds no items. It holds whole records, so it "
    "would undo any edit made since they were exported: if in doubt, make the batch again from a fresh export. The "
    "undo file holds the same records as they were.",
    "Cargue el archivo de modo que sustituya los registros con el mismo identificador y no añada ejemplares. Contiene "
    "registros completos, así que desharía cualquier cambio posterior a su exportación: en caso de duda, rehaga el "
    "lote con una exportación nueva. El archivo de deshacer contiene los mismos registros tal como estaban.",
)
_CHANGES = Text("What it changes", "Qué cambia")
_DECISIONS = Text("Decisions", "Decisiones")
_HELD = Text("Held back", "Retenidos")
_RECORDS = Text("Record by record", "Registro por registro")
_COUNT = Text("{count} record(s)", "{count} registro(s)")


def signature(made: Signature) -> str:
    return f"{printable(made.by)}, {made.when.astimezone():%Y-%m-%d %H:%M}"


def rule_title(id: str, lang: Lang) -> str:
    return f"{rule.title.say(lang)} [{id}]" if (rule := find_rule(id)) else id


def heading(batch: Batch, lang: Lang) -> list[str]:
    edition = batch.latest
    lines = (
        (_AGAIN if len(batch.editions) > 1 else _TITLE).format(number=batch.number, who=signature(edition.made)),
        _FROM_EXPORT.format(file=printable(edition.fresh)) if edition.fresh else _FROM_RUN.format(run=edition.run),
        _SIZE.format(records=figure(edition.records), gain=figure(edition.gain)),
    )
    return [line.say(lang) for line in lines]


def note(batch: Batch, members: Sequence[Member], decisions: Mapping[Decision, int], lang: Lang) -> str:
    """`decisions` counts the records that each one changes."""

    def records(count: int) -> str:
        return agreeing(_COUNT.format(count=figure(count))).say(lang)

    sections = {
        _CHANGES: [f"{records(n)}: {rule_title(rule, lang)}" for rule, n in batch.latest.rules.items()],
        _DECISIONS: [line for each, n in decisions.items() for line in _decision(each, records(n), lang)],
        _HELD: [f"{printable(each.id)}: {HOLDS[each.held].say(lang)}" for each in members if each.held],
        _RECORDS: [line for each in members if not each.held for line in _changes(each)],
    }
    lines = [*heading(batch, lang), "", _LOADING.say(lang)]
    for title, body in sections.items():
        if body:
            lines += ["", title.say(lang), "-" * len(title.say(lang)), *body]
    return "\n".join(lines) + "\n"


def _decision(decision: Decision, records: str, lang: Lang) -> Iterator[str]:
    yield f"{decision.number}. {signature(decision.made)} ({records})"
    for words in (
        decision.subject.message.say(lang),
        decision.subject.remedies[decision.side].say(lang),
        decision.note,
    ):
        if words:
            yield f"  {printable(words)}"


def _changes(member: Member) -> Iterator[str]:
    yield f"{printable(member.id)}  {member.title}"
    yield from (f"  - {printable(str(field))}" for field in member.removed)
    yield from (f"  + {printable(str(field))}" for field in member.added)
