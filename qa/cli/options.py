"""Flags that several commands share. None means "not given": area0.toml and AREA0_* then decide."""

from pathlib import Path
from typing import Annotated

from typer import Option

from qa.language import Lang

Data = Annotated[Path | None, Option("--data", help="The folder of the run store.", show_default="area0-data")]
Profile = Annotated[
    str | None,
    Option("--profile", help="auto, rda, isbd, isbd-2009, bne, or your own TOML file.", show_default="auto"),
]
Packs = Annotated[list[str] | None, Option("--pack", help="Add a rule pack: isbd-er or isbd-a. Repeatable.")]
Language = Annotated[
    Lang | None,
    Option(
        "--lang",
        metavar="CODE",
        help="The language of the output: en, es, fr, ca, or one of your own.",
        show_default="en",
    ),
]
Jobs = Annotated[int | None, Option("--jobs", min=0, help="Processes that check records. 0 chooses by the cores.")]
Encoding = Annotated[str | None, Option("--encoding", help="Read with this encoding instead of detecting it.")]
SolrUrl = Annotated[str | None, Option("--solr", metavar="URL", help="Your own Solr, instead of the local one.")]
