"""`area0 report`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from qa.cli.options import Data, Language
from qa.errors import Area0Error, nearest_choice
from qa.language import Text, figure

app = typer.Typer()

_REPORT = Text("Wrote the report to {path}")
_WORKLIST = Text("Records listed in {path}: {count}")
_EMPTY = Text("No record passes the filters, so {path} lists none.")


def _filter(help: str, *names: str) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="Filters for a worklist", show_default=False)


@app.command()
def report(
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A report (.html), a worklist (.xlsx, .csv) or a list of ids (.txt).")
    ],
    data: Data = None,
    lang: Language = None,
    findings: Annotated[
        Literal["open", "new", "fixed", "waived", "any"],
        _filter("Open ones unless you say otherwise; `any` takes in records with none."),
    ] = "open",
    rule: Annotated[str, _filter("A rule's id.")] = "",
    pattern: Annotated[str, _filter("A pattern's key, as in the dashboards' addresses.")] = "",
    severity: Annotated[str, _filter("error, warning, info, or problem for the first two.")] = "",
    safe: Annotated[bool, _filter("Only findings that have a safe fix.", "--safe")] = False,
    status: Annotated[str, _filter("The record's status: ok, warning or error.")] = "",
    material: Annotated[str, _filter("Such as book, score or video.")] = "",
    vocabulary: Annotated[str, _filter("rda, isbd, mixed or none.")] = "",
    source: Annotated[str, _filter("The cataloguing source, 040 $a; - for none.")] = "",
    year: Annotated[str, _filter("The year entered; - for none.")] = "",
    group: Annotated[str, _filter("A value of the library's own field (group_field); - for none.")] = "",
    misfiled: Annotated[str, _filter("By 33X alone: missed, wrong, any, or none for findable records.")] = "",
    form: Annotated[str, _filter("A content form, in English, such as music.")] = "",
    media: Annotated[str, _filter("A media type, in English, such as audio.")] = "",
    match: Annotated[str, _filter("Text in the id or the title.")] = "",
    concern: Annotated[str, _filter("patrons, cataloguer, export, or faults for what counts as a new fault.")] = "",
    subformat: Annotated[str, _filter("Such as dvd or vinyl.")] = "",
    platform: Annotated[str, _filter("A game's, such as nintendo-switch.")] = "",
    access: Annotated[str, _filter("online or physical.")] = "",
) -> None:
    """Write the report on the last run, or a worklist."""
    from qa.settings.load import load_settings
    from qa.web.dashboard.selection import Selection
    from qa.web.report import records_listed, write_report

    selection = Selection(
        findings="" if findings == "any" else findings,
        rule=rule,
        pattern=pattern,
        severity=severity,
        safe="yes" if safe else "",
        status=status,
        material=material,
        vocabulary=vocabulary,
        source=source,
        year=year,
        group=group,
        misfiled=misfiled,
        form=form,
        media=media,
        q=match,
        concern=concern,
        subformat=subformat,
        platform=platform,
        access=access,
    )
    is_report = output.suffix.lower() == ".html"
    if is_report and selection != Selection(findings="open"):
        raise Area0Error(
            Text("The HTML report covers the whole catalogue. Filters are for .xlsx, .csv and .txt worklists.")
        )
    check_spelling(selection.filters)
    settings = load_settings(data=data, lang=lang)
    write_report(settings, output, selection)
    if is_report:
        said = _REPORT.format(path=output)
    else:
        count = records_listed(settings, selection)
        said = (_WORKLIST if count else _EMPTY).format(path=output, count=figure(count))
    typer.echo(said.say(settings.lang), err=True)


def check_spelling(filters: dict[str, str]) -> None:
    """A misspelt filter would give an empty worklist, which looks like good news."""
    from qa.enrich.format_labels import LABELS
    from qa.evidence.materials import MATERIALS
    from qa.rules import registry
    from qa.vocab import terms

    known = {"material": list(MATERIALS), "form": ["-", *terms.keys("form")], "media": ["-", *terms.keys("media_type")]}
    known |= {facet: list(labels) for facet, labels in LABELS.items()}
    if "rule" in filters:
        known["rule"] = list(registry.rules(registry.pack_names()))
    for name, choices in known.items():
        if (value := filters.get(name)) and value not in choices:
            raise Area0Error(
                Text('--{name} cannot be "{value}". {advice}').format(
                    name=name, value=value, advice=nearest_choice(value, choices)
                )
            )
