"""The [web] table of area0.toml."""

from typing import Annotated, Literal

from msgspec import Meta

from qa.language import Text
from qa.section import NO_SECRET, Secret, Section

_WEB = ("http://", "https://")


class WebSettings(Section, frozen=True, kw_only=True):
    """The search page and the dashboards."""

    title: Annotated[str, Meta(description="The catalogue's name, shown on every page and in the report.")] = ""
    host: Annotated[str, Meta(description="The address to listen on. Any but loopback needs a password.")] = "127.0.0.1"
    port: Annotated[int, Meta(ge=0, le=65535, description="The port to listen on. 0 takes a free one.")] = 8000
    password: Annotated[Secret, Meta(description="The password that the pages ask for.")] = NO_SECRET
    public_search: Annotated[bool, Meta(description="Ask for the password on the dashboards only.")] = False
    dashboard_url: Annotated[
        str, Meta(description="Where people reach the dashboards. With it, the report's numbers link to them.")
    ] = ""
    searches_at_once: Annotated[
        int,
        Meta(
            ge=0, description="Further searches wait their turn. 0 is the cores plus one; raise it for a distant Solr."
        ),
    ] = 0
    ils_url: Annotated[str, Meta(description="A record's address in the ILS, with {id} in place of its id.")] = ""
    overdue_hours: Annotated[
        int, Meta(ge=0, description="Warn when no run has succeeded for this many hours. 0 never warns.")
    ] = 36
    csv_separator: Annotated[
        Literal["", ",", ";"],
        Meta(description="For CSV worklists. Empty takes a comma in English, a semicolon in Spanish and French."),
    ] = ""
    max_upload_megabytes: Annotated[
        int, Meta(ge=1, description="The largest file that the pages and /api/check take, packed or unpacked.")
    ] = 25
    max_upload_records: Annotated[int, Meta(ge=1, description="The most records in such a file.")] = 20_000
    sample: Annotated[bool, Meta(description="Say on every page that the records are sample data.")] = False

    def __post_init__(self) -> None:
        if self.ils_url and not (self.ils_url.startswith(_WEB) and "{id}" in self.ils_url):
            raise ValueError(Text("ils_url must start with http:// or https:// and contain {id}"))
        if self.dashboard_url and not self.dashboard_url.startswith(_WEB):
            raise ValueError(Text("dashboard_url must start with http:// or https://"))
