"""The configset that area0 ships."""

import io
import zipfile
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from qa.caution import Caution
from qa.language import Text
from qa.resources import bundled
from qa.solr.server import Server

EDITION = 2
"""Raised, here and in solrconfig.xml, when documents or searches need something that earlier configsets lack."""

ICU_SCHEMA = "schema-icu.xml"
WITHOUT_ICU = Caution(
    "solr-without-icu",
    Text(
        "This Solr lacks ICU, so traditional and simplified Chinese do not find each other, and a few rare letters "
        "must be typed exactly. To mend that, start Solr with SOLR_MODULES=analysis-extras and run "
        "`area0 solr rebuild`."
    ),
)


class Loaded(NamedTuple):
    edition: int
    icu: bool


def loaded(server: Server, index: str) -> Loaded:
    """The configset behind a core or collection. Asking needs no more permission than searching does."""
    said = server.ask(f"{index}/marker", rows=0, echoParams="all")["responseHeader"]["params"]
    return Loaded(int(said.get("area0.edition", 1)), said.get("area0.schema") == ICU_SCHEMA)


def folder() -> Path:
    return bundled("solr_config") / "configset"


def files() -> dict[str, bytes]:
    conf = folder() / "conf"
    return {path.relative_to(conf).as_posix(): path.read_bytes() for path in sorted(conf.rglob("*")) if path.is_file()}


@cache
def versioned_name() -> str:
    """Changes with the files, so that an upgrade never alters the schema under a live index."""
    return f"area0-{sha256(repr(files()).encode()).hexdigest()[:12]}"


def zipped(*, icu: bool = False) -> bytes:
    """For SolrCloud, where a replica that is added later would not know which schema its collection chose."""
    chosen = files()
    if icu:
        chosen["schema.xml"] = chosen[ICU_SCHEMA]
        chosen["solrconfig.xml"] = chosen["solrconfig.xml"].replace(b"${solr.core.schema}", ICU_SCHEMA.encode())
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in chosen.items():
            archive.writestr(name, text)
    return content.getvalue()
