"""`area0 opac`: the configuration that shows our facets in a library's own OPAC."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from qa.errors import Area0Error
from qa.language import Text, spoken

app = typer.Typer()

_USUAL_TAG = "987"
_STEPS = {
    "vufind": (
        Text("Copy languages/ into VuFind's local folder."),
        Text("Add the lines of import/area0.properties to import/marc_local.properties there."),
        Text("Add the lines of config/vufind/area0_facets.ini to the same sections of config/vufind/facets.ini there."),
        Text("Import the export with import-marc.sh, and clear VuFind's cache."),
    ),
    "blacklight": (
        Text("Copy app/ and config/ into the application."),
        Text("Add `Area0Facets.index(self)` at the end of MarcIndexer#initialize."),
        Text("Add `Area0Facets.show(config)` inside CatalogController's configure_blacklight block."),
        Text("Index the export, and restart the application."),
    ),
}


@app.command()
def opac(
    name: Annotated[Literal["vufind", "blacklight"], typer.Argument(metavar="vufind|blacklight", help="Your OPAC.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The folder to write into.", show_default="area0-NAME")
    ] = None,
    facet_field: Annotated[
        str | None, typer.Option(metavar="TAG", help="The local field with the facet codes.", show_default=_USUAL_TAG)
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace files that differ from the new ones.")] = False,
) -> None:
    """Write the configuration and translated labels that show the facets in VuFind or Blacklight."""
    from qa.enrich.opac import configuration
    from qa.rules.profile import load_profile
    from qa.settings.load import load_settings

    settings = load_settings()
    tag = facet_field or settings.enrich.facet_field or _USUAL_TAG
    made = configuration(name, tag, load_profile(settings.check.profile, settings.check.packs))
    files = {(output or Path(f"area0-{name}")) / path: text.encode() for path, text in made.items()}
    for path, content in files.items():
        if not force and path.exists() and path.read_bytes() != content:
            raise Area0Error(
                Text("{path} exists and differs from the new file. Use --force to replace it.").format(path=path)
            )
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        print(path)
    export = Text(
        'Write the export with `area0 enrich --facet-field {tag}`, or nightly with facet_field = "{tag}".'
    ).format(tag=tag)
    steps = (f"{number}. {spoken(step)}" for number, step in enumerate((export, *_STEPS[name]), 1))
    typer.echo("\n".join(("", *steps)), err=True)
