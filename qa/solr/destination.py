"""Where a data folder publishes. Settings can go missing for a night, so the folder keeps that itself."""

from pathlib import Path

import msgspec
from msgspec.structs import replace

from qa.errors import Area0Error
from qa.language import Text
from qa.solr.server import public_address
from qa.solr.settings import SolrSettings

FILE = "destination.json"
FORMAT = 2
USUAL_NAME = SolrSettings().name

_OWN = Text('"{name}" at {url}')
_LOCAL = Text('"{name}" in the local Solr')


class _Versioned(msgspec.Struct, frozen=True, kw_only=True):
    format: int = FORMAT


class Destination(_Versioned, frozen=True, kw_only=True):
    """An empty `url` is the local Solr, which listened on `port`. No user or password is kept.

    `variables` are the environment variables that named it, as an Airflow connection does.
    `folder` is where the data folder stood, so that a copy of it does not publish there unasked.
    """

    url: str
    name: str
    port: int = 0
    variables: frozenset[str] = frozenset()
    folder: str = ""

    @classmethod
    def named_by(cls, settings: SolrSettings) -> "Destination":
        return cls(url=settings.url and public_address(settings.url), name=settings.name)

    @property
    def place(self) -> tuple[str, str]:
        return self.url, self.name

    @property
    def in_words(self) -> Text:
        return (_OWN if self.url else _LOCAL).format(name=self.name, url=self.url)


def recall(data: Path) -> Destination | None:
    """None until the first run is published, and in a store last published by area0 0.1."""
    path = data / FILE
    try:
        content = path.read_bytes()
        if (found := msgspec.json.decode(content, type=_Versioned).format) > FORMAT:
            raise Area0Error(
                Text("{path} is in format {found}, and this area0 reads up to {format}. Upgrade area0.").format(
                    path=path, found=found, format=FORMAT
                )
            )
        return msgspec.json.decode(content, type=Destination)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except msgspec.DecodeError as error:
        raise Area0Error(
            Text(
                "{path} is damaged ({error}). Restore it from a backup, or name the Solr again with `area0 solr move`."
            ).format(path=path, error=error)
        ) from None


def completed(settings: SolrSettings, data: Path) -> SolrSettings:
    """The settings, with the address and name that they leave out taken from where the folder publishes."""
    if (known := recall(data)) is None or (settings.url and public_address(settings.url) != known.url):
        return settings
    name = known.name if settings.name == USUAL_NAME else settings.name
    return replace(settings, url=settings.url or known.url, name=name)
