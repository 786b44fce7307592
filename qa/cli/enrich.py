"""area0 enrich: corrected records to load back into the ILS."""

import csv
import gc
import json
import sys
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from qa.cli.options import Encoding, Jobs, Language, Packs, Profile
from qa.errors import Area0Error, nearest_choice
from qa.language import Lang, Text
from qa.settings.load import load_settings

if TYPE_CHECKING:
    from qa.pipeline.mend import Job
    from qa.rules import profile as profiles

app = typer.Typer()

_TRUNCATED = Text("{file} is truncated, so the result covers only part of the export. Export it again.")

Target = Literal["rda", "isbd", "bne"]

Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="Exports in any format; - is standard input.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="The file to write. Its extension picks the format: .mrc, .xml, .json, .mrk."),
]
Fix = Annotated[
    list[str] | None,
    typer.Option("--fix", metavar="RULE", help="Also make this rule's fix, though it needs judgement. Repeatable."),
]
Skip = Annotated[list[str] | None, typer.Option("--skip", metavar="RULE", help="Leave out a safe fix. Repeatable.")]
NoSafeFixes = Annotated[bool, typer.Option("--no-safe-fixes", help="Make only the changes that other options name.")]
To = Annotated[Target | None, typer.Option("--to", help="Convert 336 and 337 to this vocabulary.")]
FacetField = Annotated[
    str | None, typer.Option("--facet-field", metavar="TAG", help="Add the facet codes in this local field.")
]
Mark = Annotated[bool | None, typer.Option("--mark/--no-mark", help="Mark machine-made fields with a linked 883.")]
OnlyChanged = Annotated[bool, typer.Option("--only-changed", help="Write only the records to reload.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show each change as a diff, and write no records.")]
Undo = Annotated[
    Path | None,
    typer.Option("--undo", help="A new file for the originals of changed records.", show_default="OUT.undo.EXT"),
]
NoUndo = Annotated[bool, typer.Option("--no-undo", help="Keep no originals.")]
Report = Annotated[Path | None, typer.Option("--report", help="List every change and loss in this .csv file.")]


@app.command()
def enrich(
    files: Files,
    output: Output = None,
    dry_run: DryRun = False,
    only_changed: OnlyChanged = False,
    fix: Fix = None,
    skip: Skip = None,
    no_safe_fixes: NoSafeFixes = False,
    to: To = None,
    facet_field: FacetField = None,
    mark: Mark = None,
    undo: Undo = None,
    no_undo: NoUndo = False,
    report: Report = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print only the totals, as one JSON object.")] = False,
    profile: Profile = None,
    packs: Packs = None,
    lang: Language = None,
    jobs: Jobs = None,
    encoding: Encoding = None,
) -> None:
    """Write corrected records: safe fixes, fixes on request, conversion between RDA and ISBD terms, OPAC facets."""
    if not (output or dry_run):
        raise Area0Error(Text("Name the file to write with -o, or see the changes with --dry-run."))
    gc.set_threshold(1_000_000)  # records make many small objects, and no cycles to collect
    settings = load_settings(
        lang=lang,
        jobs=jobs,
        check={"profile": profile, "packs": packs or None},
        input={"encoding": encoding},
        enrich={"mark": mark},
    )

    from qa.enrich.facet_field import check_tag
    from qa.enrich.mender import Recipe
    from qa.pipeline.mend import Job, today

    policy = _profile(settings.check.profile, settings.check.packs, to)
    recipe = Recipe(
        safe_fixes=not no_safe_fixes,
        requested=_rules("--fix", fix, policy),
        skipped=_rules("--skip", skip, policy),
        target=to,
        facet_tag="" if facet_field is None else check_tag(facet_field),
        mark_date=today() if settings.enrich.mark else "",
        agency=settings.enrich.agency,
    )
    if both := recipe.requested & recipe.skipped:
        raise Area0Error(Text("--fix and --skip both name {both}. Give it to one of them.").format(both=min(both)))
    undo = _undo_path(output, undo, no_undo)
    job = Job(tuple(files), output, recipe, policy, settings.input, undo, only_changed, dry_run, settings.jobs)
    _run(job, report, settings.lang, as_json)
    gc.freeze()  # or Python walks through every cache as it exits


def _profile(name: str, packs: tuple[str, ...], target: Target | None) -> "profiles.Profile":
    """Fields that a conversion's fixes add must be in the new vocabulary too."""
    from qa.rules.profile import load_profile

    if target is None:
        return load_profile(name, packs)
    if name == "auto":
        return load_profile(target, packs)
    return replace(load_profile(name, packs), vocabulary=target, required=load_profile(target).required)


def _rules(option: str, given: list[str] | None, profile: "profiles.Profile") -> frozenset[str]:
    from qa.rules import registry

    known = registry.rules(profile.packs)
    named = frozenset(name.strip() for names in given or () for name in names.split(","))
    for name in sorted(named):
        if name not in known:
            if registry.find_rule(name):
                raise Area0Error(
                    Text('{option}: the rule "{name}" belongs to a pack. Name the pack with --pack.').format(
                        option=option, name=name
                    )
                )
            raise Area0Error(
                Text('{option}: there is no rule "{name}". {advice}').format(
                    option=option, name=name, advice=nearest_choice(name, known)
                )
            )
        if option == "--fix" and not profile.runs(known[name]):
            raise Area0Error(
                Text('--fix: the profile "{name}" has the rule "{rule}" switched off.').format(
                    name=profile.name, rule=name
                )
            )
    return named


def _undo_path(output: Path | None, given: Path | None, refused: bool) -> Path | None:
    from qa.pipeline.mend_files import new_undo_path

    if given and refused:
        raise Area0Error(Text("--undo and --no-undo contradict each other. Give one of them."))
    if given and (given.exists() or (output and given.resolve() == output.resolve())):
        raise Area0Error(
            Text("{given}: the undo file must be a new file, apart from the output. Choose another name.").format(
                given=given
            )
        )
    if given and not given.parent.is_dir():
        raise Area0Error(
            Text("{given} cannot be written: there is no folder {folder}.").format(given=given, folder=given.parent)
        )
    return given or (new_undo_path(output) if output and output.name and not refused else None)


def _run(job: "Job", report: Path | None, lang: Lang, as_json: bool) -> None:
    from qa.marc.description import printable
    from qa.pipeline.mend import Handled, mend_export, refuse_overwriting
    from qa.pipeline.mend_report import COLUMNS, Totals, diff, rows

    totals, table = Totals(), None
    truncated: list[str] = []

    def tell(handled: Handled) -> None:
        totals.add(handled)
        if table:
            table.writerows(rows(handled, lang))
        if handled.unreadable:
            print(
                printable(f"area0: {handled.unreadable.place.text.say(lang)}: {handled.unreadable.reason.say(lang)}"),
                file=sys.stderr,
            )
            if handled.unreadable.truncated:
                truncated.append(handled.unreadable.place.file)
        if job.dry_run and not as_json:
            for line in diff(handled, lang):
                print(printable(line))

    with ExitStack() as stack:
        if report:
            if report.suffix.lower() != ".csv":
                raise Area0Error(
                    Text("{report}: the report is a CSV file, and its name must end in .csv.").format(report=report)
                )
            refuse_overwriting(job.inputs, report)
            table = csv.writer(stack.enter_context(report.open("w", encoding="utf-8-sig", newline="")))
            table.writerow(COLUMNS)
        files = mend_export(job, tell)
    if as_json:
        print(json.dumps(totals.to_dict(files, lang)))
    else:
        print(*map(printable, totals.lines(files, lang)), sep="\n")
    if truncated:
        sys.stdout.flush()
        raise Area0Error(printable(_TRUNCATED.format(file=truncated[0]).say(lang)))
