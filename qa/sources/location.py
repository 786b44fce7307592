"""An address of an export, kept apart from the secrets that may be written into it."""

import hashlib
import re
from dataclasses import dataclass, field
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit

from qa.errors import Area0Error
from qa.language import Text
from qa.sources.settings import SourceSettings

_ADDRESS = re.compile(r"[a-z][a-z+]+://", re.IGNORECASE)
_PUBLIC_PARAMETERS = {"verb", "set", "metadataPrefix", "from"}
_PUBLIC_IN_SRU = {"operation", "version", "query", "recordSchema", "maximumRecords", "startRecord"}


@dataclass(frozen=True)
class Address:
    """`str()` is safe to log; `url` may hold an API key."""

    url: SplitResult = field(repr=False)
    user: str
    password: str = field(repr=False)

    @classmethod
    def parse(cls, location: str, settings: SourceSettings) -> "Address":
        try:
            url = urlsplit(location)
            if not url.hostname or url.port == 0:
                raise ValueError
        except ValueError:
            raise Area0Error(
                Text(
                    "{location} is not a valid address. Write it as scheme://host:port/path, and give a "
                    "password in AREA0_SOURCE_PASSWORD."
                ).format(location=redacted(location))
            ) from None
        return cls(
            url._replace(netloc=url.netloc.rpartition("@")[2]),
            unquote(url.username or "") or settings.user,
            unquote(url.password or "") or settings.password.reveal(),
        )

    def __str__(self) -> str:
        return redacted(self.url.geturl())

    @property
    def key(self) -> str:
        """Its name in the watermark. The digest tells apart addresses that differ only in what is hidden."""
        digest = hashlib.sha256(self.url.query.encode()).hexdigest()[:8]
        return f"{self}#{digest}" if self.url.query else str(self)


def is_address(location: str) -> bool:
    return _ADDRESS.match(location) is not None


def redacted(location: str) -> str:
    """The location as it may be shown and stored: no password, and no query value that could be a key."""
    if not is_address(location):
        return location
    scheme, _, rest = location.partition("://")
    if re.match(r"[^/?]*@|[^/?:\[]*:(?!\d+(?:[/?]|$)).*@", rest):  # the second form has a bare / or ? in its password
        rest = rest.rpartition("@")[2]
    path, _, query = rest.partition("?")
    public = _PUBLIC_IN_SRU if scheme.lower().startswith("sru+") else _PUBLIC_PARAMETERS
    shown = [
        f"{name}={value}" if name in public else f"{name}=***" if value else "***"
        for name, value in parse_qsl(query, keep_blank_values=True)
    ]
    return f"{scheme}://{path}" + ("?" + "&".join(shown) if shown else "")


def plain_name(name: str) -> str:
    """A file's name that came from another machine, made unable to leave its folder. It may be empty."""
    last = re.sub(r"[^\w.-]", "_", re.split(r"[/\\]", name.rstrip("/"))[-1])
    return last.encode()[-100:].decode(errors="ignore").strip(".")
