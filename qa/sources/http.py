"""An export behind an HTTP(S) address."""

import os
import re
import time
from collections.abc import Mapping
from datetime import UTC
from email.message import Message
from email.utils import collapse_rfc2231_value, parsedate_to_datetime
from pathlib import Path
from urllib.parse import unquote

import requests

from qa.errors import Area0Error
from qa.language import Text
from qa.sources.location import Address, plain_name
from qa.sources.retries import Outage, patiently
from qa.sources.settings import SourceSettings

_MAY_PASS = {202, 408, 425, 429, 500, 502, 503, 504}  # 202: the export is still being made
_REFUSALS = {400, 404, 410, 422}
_DAY = 24 * 60 * 60
_CONDITIONS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


def take(
    address: Address, into: Path, settings: SourceSettings, conditions: dict[str, str], delta: bool
) -> tuple[list[Path], dict[str, str]]:
    """The file has the name and the time that the server gives it, by which its age is judged.

    A delta that the server says is unchanged since the last committed run is no file at all.
    """
    path = into / (plain_name(unquote(address.url.path)) or "export")
    with Client(address, settings) as client:
        reply = patiently(lambda: client.download(address.url.geturl(), path, conditions if delta else {}), settings)
    if reply.status_code == 304:
        return [], conditions
    if name := plain_name(_offered_name(reply.headers.get("Content-Disposition", ""))):
        path = path.replace(into / name)
    # A server that does not know the time may give the epoch.
    if (modified := _moment(reply.headers.get("Last-Modified", ""))) and modified > _DAY:
        os.utime(path, (modified, modified))
    return [path], {ask: reply.headers[name] for name, ask in _CONDITIONS.items() if name in reply.headers}


def _offered_name(disposition: str) -> str:
    header = Message()
    header["Content-Disposition"] = disposition
    names = [value for key, value in header.get_params([], "Content-Disposition") if key == "filename"]
    return collapse_rfc2231_value(names[-1]) if names else ""  # the encoded form, if any, is listed last


class Client(requests.Session):
    """Its errors name the address without its secrets; those of requests quote the whole URL."""

    def __init__(self, address: Address, settings: SourceSettings) -> None:
        super().__init__()
        self.address, self._settings = address, settings
        self.headers["User-Agent"] = "area0"
        if settings.token:
            self.headers["Authorization"] = f"Bearer {settings.token.reveal().strip()}"
        elif address.user:
            self.auth = requests.auth.HTTPBasicAuth(address.user.encode(), address.password.encode())

    def download(
        self, url: str, path: Path, headers: Mapping[str, str] | None = None, *, excuse: re.Pattern[bytes] | None = None
    ) -> requests.Response:
        """A refusal whose body matches `excuse` is kept like any answer: the protocol's own error is in it."""
        verify = str(self._settings.ca_file) if self._settings.ca_file else True
        try:
            with self.get(
                url, headers=headers, stream=True, timeout=self._settings.timeout_seconds, verify=verify
            ) as reply:
                if reply.status_code != 304 or not headers:
                    if not (excuse and reply.status_code in _REFUSALS and excuse.search(reply.content)):
                        self._require_success(reply)
                    with path.open("wb") as file:
                        file.writelines(reply.iter_content(1 << 16))
                return reply
        except requests.RequestException as error:
            raise self._explained(error) from None

    def _require_success(self, reply: requests.Response) -> None:
        problem = Text("{address}: the server answered {status_code} {reason}").format(
            address=self.address, status_code=reply.status_code, reason=reply.reason
        )
        if reply.status_code in _MAY_PASS:
            pause = _retry_after(reply.headers.get("Retry-After", ""))
            if pause is not None and pause > self._settings.wait_seconds:
                raise Area0Error(
                    Text("{problem} and asks for a pause of {pause:.0f} s, longer than source.wait_seconds.").format(
                        problem=problem, pause=pause
                    )
                )
            raise Outage(problem, pause)
        if reply.status_code in (401, 403):
            raise Area0Error(
                Text("{problem}. Check source.user and source.password, or source.token.").format(problem=problem)
            )
        if reply.status_code not in (200, 203, 204):
            raise Area0Error(Text("{problem}.").format(problem=problem))

    def _explained(self, error: requests.RequestException) -> Area0Error:
        if isinstance(error, requests.exceptions.SSLError) and "CERTIFICATE_VERIFY_FAILED" in str(error):
            return Area0Error(
                Text("{address}: its certificate is not trusted. For a private one, set source.ca_file.").format(
                    address=self.address
                )
            )
        if isinstance(error, requests.Timeout):
            return Outage(
                Text("{address}: no answer within {timeout_seconds:g} s").format(
                    address=self.address, timeout_seconds=self._settings.timeout_seconds
                )
            )
        if isinstance(error, requests.exceptions.ChunkedEncodingError | requests.exceptions.ContentDecodingError):
            return Outage(Text("{address}: the download was cut short").format(address=self.address))
        if isinstance(error, requests.ConnectionError):
            cause = re.search(r"\[Errno -?\d+\] ([\w ]+)", str(error))
            return Outage(
                Text("{address}: {reason}").format(
                    address=self.address, reason=cause[1].lower() if cause else Text("the connection broke")
                )
            )
        return Area0Error(
            Text("{address}: the request failed ({name}).").format(address=self.address, name=type(error).__name__)
        )


def _retry_after(value: str) -> float | None:
    """Seconds or an HTTP date."""
    if value.strip().isdecimal():
        return int(value)
    return None if (moment := _moment(value)) is None else max(0.0, moment - time.time())


def _moment(http_date: str) -> float | None:
    try:
        moment = parsedate_to_datetime(http_date)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None
