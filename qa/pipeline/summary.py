"""A run in a few lines, for the terminal and for the notice."""

from collections.abc import Iterator

import msgspec

from qa.caution import some
from qa.language import Lang, Text, agreeing, figure
from qa.marc.description import printable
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
_WARNED = Text(", with {count} warning(s)", ", con {count} advertencia(s)")
_REHEARSAL = Text("Dry run ({kind}): {state}. Nothing was changed", "Ensayo ({kind}): {state}. No se ha cambiado nada")
_WOULD = {
    "running": Text("the catalogue would have {size} record(s)", "el catálogo tendría {size} registro(s)"),
    "refused": Text("the run would be refused", "la ejecución sería rechazada"),
    "failed": Text("the run would fail", "la ejecución fallaría"),
}
_WARNING = Text("Warning    {text} [{code}]", "Advertencia {text} [{code}]")
_INPUT = Text("Input      {files}", "Entrada     {files}")
_NO_INPUT = Text("Input      nothing new", "Entrada     nada nuevo")
_LEFT_OUT = Text("Left out   {files}: {reason}", "Sin aplicar {files}: {reason}")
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
_FINDABLE = Text(
    "Findable   {findable} of {size} ({share}%) are under the right filters by their own fields",
    "Localizable {findable} de {size} ({share} %) están en los filtros correctos por sus propios campos",
)
_EXPORT_FAULT = Text("Export     {count} record(s): {rule}", "Exportación {count} registro(s): {rule}")
_BATCHES = Text(
    "Batches    {mended} record(s) mended, {waiting} waiting, {overwritten} overwritten",
    "Lotes       {mended} registro(s) corregido(s), {waiting} en espera, {overwritten} sobrescrito(s)",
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
    trouble = ""
    if run.outcome == "committed" and (run.cause or run.rejected):
        trouble = _TROUBLE.say(lang)
    elif run.outcome == "committed" and run.warnings:
        trouble = agreeing(_WARNED.format(count=len(run.warnings))).say(lang)
    return _HEADLINE.format(number=run.number, kind=_KINDS[run.kind], state=state).say(lang) + trouble


def details(run: Run, layout: Layout, lang: Lang) -> str:
    """The warnings and the figures, without the cause of a failure."""
    lines = [*_warnings(run), *_input(run), *_figures(run, whole=run.outcome == "committed")]
    lines += (_FILE.format(path=path) for path in sorted(layout.reports(run.number).glob("[!.]*")))
    if run.outcome in ("refused", "failed", "killed") and run.previous:
        lines.append(_UNCHANGED)
    return "\n".join(printable(line.say(lang)) for line in lines)


def rehearsal(run: Run, lang: Lang) -> str:
    """What a dry run found."""
    state = agreeing(_WOULD[run.outcome].format(size=figure(run.figures.size)))
    lines = [*_warnings(run), *_input(run), *_figures(run, whole=bool(run.figures.by_status))]
    headline = _REHEARSAL.format(kind=_KINDS[run.kind], state=state).say(lang) + "."
    return "\n".join([headline, *(printable(line.say(lang)) for line in lines)])


def _warnings(run: Run) -> Iterator[Text]:
    said = run.cause.en if run.cause else ""
    return (_WARNING.format(text=each.text, code=each.code) for each in run.warnings if each.text.en not in said)


def _input(run: Run) -> Iterator[Text]:
    if run.files:
        yield _INPUT.format(files=some(run.files))
    elif run.kind == "delta" and run.figures.by_status:
        yield _NO_INPUT
    by_reason: dict[Text, list[str]] = {}
    for file in run.passed_over:
        by_reason.setdefault(file.reason, []).append(file.name)
    yield from (_LEFT_OUT.format(files=some(names), reason=reason) for reason, names in by_reason.items())


def _figures(run: Run, *, whole: bool) -> Iterator[Text]:
    numbers = {
        **msgspec.structs.asdict(run.counts),
        **msgspec.structs.asdict(run.changes),
        **run.figures.by_status,
        **{name: getattr(run.figures, name) for name in ("size", "waived", "misfiled", "findable")},
        "share": _share(run.figures.findable, run.figures.size),
        "mended": run.batches.get("mended", 0),
        "waiting": run.batches.get("waiting", 0) + run.batches.get("edited", 0),
        "overwritten": run.batches.get("overwritten", 0),
        "rejected": run.rejected,
        "seconds": round(run.duration.total_seconds(), 1),
    }
    figures = {name: figure(number) for name, number in numbers.items()}
    lines = [_READ] if run.figures.by_status and run.kind != "rebuild" else []
    if whole:
        lines += _CATALOGUE, _FINDABLE, _QUALITY, _FINDINGS, _FILTERS
        notable = {_BATCHES: any(run.batches.values()), _RULES: run.rules_changed, _REJECTED: run.rejected}
        lines += (line for line, due in notable.items() if due)
    yield from (agreeing(line.format(**figures)) for line in lines)
    if whole:
        for id, count in run.figures.export_faults().items():
            yield agreeing(_EXPORT_FAULT.format(count=figure(count), rule=id))
        yield _TIME.format(**figures)


def _share(part: int, whole: int) -> float:
    """Never rounded to none or to all when it is neither."""
    share = round(100 * part / max(whole, 1), 1)
    return min(max(share, 0.1), 99.9) if 0 < part < whole else share
