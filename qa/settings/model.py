"""Everything that can be set in area0.toml."""

from pathlib import Path
from typing import Annotated

from msgspec import Meta, field

from qa.enrich.settings import EnrichSettings
from qa.language import Lang
from qa.marc.settings import InputSettings
from qa.rules.settings import CheckSettings
from qa.section import Section
from qa.settings.gates import GateSettings
from qa.settings.notify import NotifySettings
from qa.settings.web import WebSettings
from qa.solr.settings import SolrSettings
from qa.sources.settings import SourceSettings
from qa.store.settings import StoreSettings


class Settings(Section, frozen=True, kw_only=True):
    """General settings."""

    data: Annotated[Path, Meta(description="The folder of the run store.")] = Path("area0-data")
    lang: Annotated[
        Lang,
        Meta(
            description="The language of findings, commands, reports and notices: en, es, fr, ca, or one of your own."
        ),
    ] = "en"
    translations: Annotated[
        Path | None, Meta(description="A folder of .po files that add languages or change the wording.")
    ] = None
    jobs: Annotated[int, Meta(ge=0, description="Processes that check records. 0 chooses by the number of cores.")] = 0
    input: InputSettings = field(default_factory=InputSettings)
    check: CheckSettings = field(default_factory=CheckSettings)
    source: SourceSettings = field(default_factory=SourceSettings)
    solr: SolrSettings = field(default_factory=SolrSettings)
    gates: GateSettings = field(default_factory=GateSettings)
    store: StoreSettings = field(default_factory=StoreSettings)
    enrich: EnrichSettings = field(default_factory=EnrichSettings)
    notify: NotifySettings = field(default_factory=NotifySettings)
    web: WebSettings = field(default_factory=WebSettings)

    def __post_init__(self) -> None:
        """Messages are worded far from any settings, so the library's catalogues are the whole process's."""
        if self.translations:
            from qa.locale import library

            library.use(self.translations)
