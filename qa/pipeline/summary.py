"""A run in a few lines, for the terminal and for the notice."""

from collections.abc import Iterator

import msgspec

from qa.language import Lang, Text, agreeing, figure
from qa.store.layout import Layout
from qa.store.runs import STAGE_NAMES, Run

_KINDS = {
    "full": Text("full", "completa"),
    "delta": Text("delta", "delta"),
    "rebuild": Text("rebuild", "reconstrucción"),
}
_HEADLINE = Text("Run {number} ({kind}) {state}", "Ejecución {number} ({kind}): {state}")
_STATES = {
    "published": Text("published {size} record(s)", "{size} registro(s) publicado(s)"),
    "committed": Text("checked {size} record(s), without indexing", "{size} registro(s) comprobado(s), sin indexar"),
    "running": Text("is in progress", "en curso"),
    "refused": Text("was refused", "rechazada"),
    "failed": Text("failed in the {stage} stage", "falló en la fase de {stage}"),
    "killed": Text("was killed", "interrumpida"),
    "rolled-back": Text("was rolled back", "revertida"),
}
_TROUBLE = Text(", but needs attention", ", pero requiere atención")
_UNCHANGED = Text(
    "Patrons still search the previous catalogue.", "Los lectores siguen buscando en el catálogo anterior."
)
_READ = Text(
    "Read       {read}: {accepted} accepted, {deleted} deleted, {skipped} skipped, {unreadable} unreadable, "
    "{duplicates} duplicate(s)",
    "Leídos      {read}: {accepted} aceptado(s), {deleted} borrado(s), {skipped} omitido(s), {unreadable} ilegible(s), "
    "{duplicates} duplicado(s)",
)
_CATALOGUE = Text(
    "Catalogue  {size}: {added} added, {updated} changed, {removed} removed",
    "Catálogo    {size}: {added} añadido(s), {updated} modificado(s), {removed} retirado(s)",
)
_QUALITY = Text(
    "Quality    {ok} sound, {warning} with warnings, {error} with errors",
    "Calidad     {ok} correcto(s), {warning} con avisos, {error} con errores",
)
_FINDINGS = Text(
    "Findings   {new} new, {fixed} fixed, {still_open} still open, {waived} waived",
    "Incidencias {new} nueva(s), {fixed} corregida(s), {still_open} pendiente(s), {waived} dispensada(s)",
)
_FILTERS = Text(
    "Filters    {misfiled} record(s) would be missed or misfiled by their 33X alone",
    "Filtros     {misfiled} registro(s) no aparecería(n) o iría(n) al filtro equivocado solo con sus 33X",
)
_RULES = Text(
    "Rules      changed since the last run, so every record was judged again",
    "Reglas      cambiaron desde la última ejecución: se han vuelto a evaluar todos los registros",
)
_REJECTED = Text(
    "Solr       rejected {rejected} record(s), which patrons cannot find",
    "Solr        rechazó {rejected} registro(s), que los lectores no encontrarán",
)
_FILE = Text("File       {path}", "Archivo     {path}")
_TIME = Text("Time       {seconds} s", "Duración    {seconds} s")


def headline(run: Run, lang: Lang) -> str:
    state = _STATES["published" if run.published and run.outcome == "committed" else run.outcome]
    state = agreeing(state.format(size=figure(run.figures.size), stage=STAGE_NAMES[run.stage]))
    trouble = _TROUBLE.say(lang) if run.outcome == "committed" and (run.cause or run.rejected) else ""
    return _HEADLINE.format(number=run.number, kind=_KINDS[run.kind], state=state).say(lang) + trouble


def details(run: Run, layout: Layout, lang: Lang) -> str:
    """The figures, without the cause of a failure."""
    numbers = {
        **msgspec.structs.asdict(run.counts),
        **msgspec.structs.asdict(run.changes),
        **run.figures.by_status,
        **{name: getattr(run.figures, name) for name in ("size", "waived", "misfiled")},
        "rejected": run.rejected,
        "seconds": round(run.duration.total_seconds(), 1),
    }
    figures = {name: figure(number) for name, number in numbers.items()}
    lines = [agreeing(line.format(**figures)) for line in _lines(run)]
    lines += (_FILE.format(path=path) for path in sorted(layout.reports(run.number).glob("[!.]*")))
    if run.outcome in ("refused", "failed", "killed") and run.previous:
        lines.append(_UNCHANGED)
    return "\n".join(line.say(lang) for line in lines)


def _lines(run: Run) -> Iterator[Text]:
    if run.figures.by_status and run.kind != "rebuild":
        yield _READ
    if run.outcome == "committed":
        yield from (_CATALOGUE, _QUALITY, _FINDINGS, _FILTERS)
        if run.rules_changed:
            yield _RULES
        if run.rejected:
            yield _REJECTED
        yield _TIME
