"""The [store] table of area0.toml."""

from typing import Annotated

from msgspec import Meta

from qa.section import Section


class StoreSettings(Section, frozen=True, kw_only=True):
    """What the run store keeps."""

    keep: Annotated[
        int, Meta(ge=2, description="Runs whose records and reports are kept. The summaries of all runs stay.")
    ] = 7
    compact_after: Annotated[
        int, Meta(ge=1, description="Runs that add a layer, after which the next rewrites the catalogue as one.")
    ] = 30
    group_field: Annotated[
        str,
        Meta(
            pattern=r"^$|^[0-9A-Za-z]{3}( ?\$[0-9a-z])?$",
            description='A field to break the figures down by, such as "952$a" for the branch.',
        ),
    ] = ""
    group_label: Annotated[str, Meta(description='What the dashboards call that field, such as "Branch".')] = ""
