"""The [source] table of area0.toml."""

from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta

from qa.section import NO_SECRET, Secret, Section

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class SourceSettings(Section, frozen=True, kw_only=True):
    """Where the nightly export comes from."""

    locations: Annotated[
        tuple[str, ...],
        Meta(
            description="Files, folders, patterns such as drop/full-*.mrc, and sftp://, http(s)://, oai+http(s):// or "
            "sru+http(s):// addresses, when a run names none."
        ),
    ] = ()
    deltas: Annotated[
        tuple[str, ...],
        Meta(
            description="Where the deltas come from, if `locations` holds only the full exports. "
            "A run then applies whatever is new in either."
        ),
    ] = ()
    pattern: Annotated[str, Meta(description="The files to take from a folder, such as *.mrc.")] = "*"
    full_export: Annotated[
        Literal["all", "new", "newest"],
        Meta(
            description="Which files of a folder make a full export: all, those new since the last run, or the newest."
        ),
    ] = "all"
    deletion_lists: Annotated[tuple[str, ...], Meta(description="Names of files that list ids to delete.")] = (
        "*.del",
        "*.ids",
        "*delet*.txt",
        "*delet*.csv",
        "*delet*.xlsx",
    )
    max_age_days: Annotated[
        float, Meta(ge=0, description="A run warns when the newest export is older than this. 0 never warns.")
    ] = 8
    max_full_age_days: Annotated[
        float, Meta(ge=0, description="With `deltas`, a run warns when the last full export is older than this.")
    ] = 35
    delta_days: Annotated[
        tuple[Weekday, ...] | None,
        Meta(description="The days on which a dated delta is due, such as mon. By default they are learnt."),
    ] = None
    settle_seconds: Annotated[
        float, Meta(ge=0, description="A file in a folder is taken once it has stood unchanged for this long.")
    ] = 10
    wait_seconds: Annotated[
        float, Meta(ge=0, description="How long to wait for a file still being written, or for a server's Retry-After.")
    ] = 900
    done_marker: Annotated[
        str, Meta(description="If set, such as .done, a file is taken only once NAME.done stands beside it.")
    ] = ""
    user: Annotated[str, Meta(description="The user name for SFTP or HTTP basic authentication.")] = ""
    password: Annotated[Secret, Meta(description="Its password, or the passphrase of key_file.")] = NO_SECRET
    token: Annotated[Secret, Meta(description="A bearer token for HTTP(S) and OAI-PMH.")] = NO_SECRET
    key_file: Annotated[Path | None, Meta(description="The private key for SFTP.")] = None
    known_hosts: Annotated[
        Path | None, Meta(description="The SFTP host keys to trust. By default ~/.ssh/known_hosts.")
    ] = None
    ca_file: Annotated[Path | None, Meta(description="The certificate authority of a private HTTPS server.")] = None
    oai_prefix: Annotated[str, Meta(description="The OAI-PMH metadataPrefix, such as marc21 or marcxml.")] = "marc21"
    oai_set: Annotated[str, Meta(description="The OAI-PMH set to harvest.")] = ""
    timeout_seconds: Annotated[float, Meta(gt=0, description="How long a server may stay silent.")] = 120
    attempts: Annotated[int, Meta(ge=1, description="Tries for each request before the run fails.")] = 5
