"""HTTP to one Solr server: tells an outage from a refusal, and keeps passwords out of messages."""

import logging
import os
from collections.abc import Callable
from copy import copy
from typing import Any, TypeVar
from urllib.parse import unquote, urlsplit

import msgspec
import pysolr
import requests
from tenacity import Retrying, retry_if_exception_type, stop_after_delay, wait_exponential

from qa.errors import Area0Error
from qa.language import Text, spoken
from qa.solr.settings import SolrSettings

T = TypeVar("T")
log = logging.getLogger(__name__)

_CONNECT_SECONDS = 10
# 510 is SolrCloud's word for a cluster state that has just changed.
_TRY_LATER = {408, 429, 500, 502, 503, 504, 510}


class SolrDown(Area0Error):
    """Solr gave no answer, or one that may be different later."""


class SolrRefused(Area0Error):
    """Solr understood, and said no."""

    def __init__(self, message: Text | str, status: int = 0, reason: str = "") -> None:
        super().__init__(message)
        self.status = status
        self.reason = reason


class Server:
    """`url` ends before any core's name, as in http://localhost:8983/solr."""

    def __init__(self, url: str, settings: SolrSettings, configset: str = "area0") -> None:
        self.url, credentials = _without_credentials(url)
        self.configset = configset
        self._settings = settings
        user, self._password = settings.user or credentials[0], settings.password.reveal() or credentials[1]
        self._session = requests.Session()
        self._session.auth = (user.encode(), self._password.encode()) if user else None  # type: ignore[assignment]
        # A proxy named in the environment cannot reach this machine's loopback.
        self._session.trust_env = urlsplit(self.url).hostname not in ("127.0.0.1", "localhost", "::1")
        # Not trusting the environment would also hide the certificate authority that it names.
        self._session.verify = os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE") or True

    @property
    def has_login(self) -> bool:
        return self._session.auth is not None

    def node(self, url: str) -> "Server":
        """Another node of the same SolrCloud. The login is not sent to it less securely than to this one."""
        if self.has_login and urlsplit(url).scheme != urlsplit(self.url).scheme:
            raise SolrRefused(
                Text("The node {url} does not use the protocol of {right_url}.").format(url=url, right_url=self.url)
            )
        other = copy(self)
        other.url = url
        return other

    def request(
        self,
        method: str,
        path: str,
        *,
        params: dict[str, Any] | None = None,
        body: bytes | None = None,
        headers: dict[str, str] | None = None,
        timeout: float | None = None,
    ) -> bytes:
        seconds = timeout or self._settings.timeout
        try:
            response = self._session.request(
                method,
                f"{self.url}/{path}",
                params=params,
                data=body,
                headers=headers,
                # The first limit also covers sending, and a busy Solr may be slow to take a batch.
                timeout=(seconds if body else min(seconds, _CONNECT_SECONDS), seconds),
            )
        except requests.exceptions.SSLError as error:
            raise SolrRefused(
                Text(
                    "No secure connection to Solr at {url}: {root_cause}. For a private certificate authority, "
                    "set REQUESTS_CA_BUNDLE."
                ).format(url=self.url, root_cause=_root_cause(error))
            ) from None
        except requests.RequestException as error:
            raise SolrDown(
                Text("Solr at {url} does not answer: {root_cause}.").format(url=self.url, root_cause=_root_cause(error))
            ) from None
        except OSError as error:  # the file of certificate authorities is missing
            raise SolrRefused(
                Text("No secure connection to Solr at {url}: {error}. Check REQUESTS_CA_BUNDLE.").format(
                    url=self.url, error=error
                )
            ) from None
        if response.status_code != 200:
            raise self._failure(response, path.partition("?")[0].rstrip("/"), params or {})
        return response.content

    def ask(self, path: str, *, body: bytes | None = None, timeout: float | None = None, **params: Any) -> Any:
        """One JSON answer, with no retry."""
        headers = {"Content-Type": "application/octet-stream"} if body else None
        content = self.request(
            "POST" if body else "GET", path, params=params | {"wt": "json"}, body=body, headers=headers, timeout=timeout
        )
        try:
            return msgspec.json.decode(content)
        except msgspec.DecodeError:
            raise self._not_solr() from None

    def about(self, timeout: float | None = None) -> dict[str, Any]:
        """What the server says of itself: `mode`, `solr_home`, `lucene`..."""
        try:
            answer = self.ask("admin/info/system", timeout=timeout)
        except SolrRefused as error:
            # Under authorization, a path that does not exist is forbidden.
            names_a_core = error.status == 403 and "/solr/" in urlsplit(self.url).path
            raise (self._not_solr() if error.status == 404 or names_a_core else error) from None
        if not isinstance(answer, dict) or "mode" not in answer:
            raise self._not_solr()
        return answer

    def patiently(self, attempt: Callable[[], T]) -> T:
        """Repeat `attempt` through an outage, waiting longer each time."""
        seconds = self._settings.retry_seconds
        retrying = Retrying(retry=retry_if_exception_type(SolrDown), reraise=True)
        try:
            return attempt()
        except SolrDown as error:
            if not seconds:
                raise
            log.warning(
                spoken(Text("{error} Trying again for up to {seconds:g} s.").format(error=error, seconds=seconds))
            )
        try:
            return retrying.copy(stop=stop_after_delay(seconds), wait=wait_exponential(0.25, max=10))(attempt)
        except SolrDown as error:
            raise SolrDown(Text("{error} Gave up after {seconds:g} s.").format(error=error, seconds=seconds)) from None

    def _not_solr(self) -> SolrRefused:
        return SolrRefused(
            Text(
                "{url} is not the address of a Solr server. It should end in /solr; the core goes in solr.name."
            ).format(url=self.url)
        )

    def _failure(self, response: requests.Response, path: str, params: dict[str, Any]) -> Area0Error:
        status = response.status_code
        try:
            error = response.json()["error"]
            reason = str(error.get("msg") or error["trace"].splitlines()[0])
        except (ValueError, LookupError, TypeError, AttributeError):
            reason = response.reason
        reason = " ".join(reason.split())[:500].rstrip(".")
        if status == 401:
            advice = Text("Check solr.user and solr.password.")
            return SolrRefused(
                Text("Solr at {url} refused the login (HTTP 401). {advice}").format(url=self.url, advice=advice),
                status,
                reason,
            )
        if status == 403:
            action = params.get("action") or params.get("command")
            asked = f"/{path} ({action})" if action else f"/{path}"
            advice = Text("Under rule-based authorization, solr.user needs the permission {permission}.").format(
                permission=_permission(path, action)
            )
            return SolrRefused(
                Text("Solr at {url} forbids {asked} (HTTP 403). {advice}").format(
                    url=self.url, asked=asked, advice=advice
                ),
                status,
                reason,
            )
        if self._password:
            reason = reason.replace(self._password, "***")
        message = Text("Solr at {url} answered HTTP {status}: {reason}.").format(
            url=self.url, status=status, reason=reason
        )
        return SolrDown(message) if status in _TRY_LATER else SolrRefused(message, status, reason)


class Client(pysolr.Solr):  # type: ignore[misc]
    """pysolr on one core, collection or alias. It raises SolrDown and SolrRefused, since SolrError has no status."""

    def __init__(self, server: Server, name: str, timeout: float | None = None) -> None:
        super().__init__(f"{server.url}/{name}", timeout=timeout)
        self._server = server
        self._name = name

    def update(self, message: bytes, *, commit: bool = False) -> None:
        """Send ready JSON. `add` would encode it again, and `delete` drops control characters from ids."""
        self._update(message, clean_ctrl_chars=False, commit=commit, solrapi="JSON")

    def _send_request(
        self, method: str, path: str = "", body: Any = None, headers: dict[str, str] | None = None, files: None = None
    ) -> str:
        content = body.encode() if isinstance(body, str) else body
        path = f"{self._name}/{path.lstrip('/')}"
        return self._server.request(method, path, body=content, headers=headers, timeout=self.timeout).decode()


def check_address(url: str) -> None:
    _without_credentials(url)


def public_address(url: str) -> str:
    return _without_credentials(url)[0]


def _without_credentials(url: str) -> tuple[str, tuple[str, str]]:
    try:
        parts = urlsplit(url.strip())
        sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        sound = False
    # The address is not repeated: a password may be anywhere in a malformed one.
    if not sound or "@" in parts.path + parts.query + parts.fragment:
        raise Area0Error(
            Text(
                "solr.url is not an address like http://localhost:8983/solr. A user and password are best "
                "given as solr.user and solr.password."
            )
        )
    path = parts.path.rstrip("/") or "/solr"
    credentials = unquote(parts.username or ""), unquote(parts.password or "")
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{path}", credentials


def _permission(path: str, action: str | None) -> str:
    """The predefined permission that covers a request of area0's."""
    right = "read" if action in ("STATUS", "CLUSTERSTATUS", "LISTALIASES", "LIST") else "edit"
    return {
        "admin/info/system": "config-read",
        "admin/cores": f"core-admin-{right}",
        "admin/collections": f"collection-admin-{right}",
        "admin/configs": f"config-{right}",
    }.get(path, "update" if path.endswith("/update") else "read")


def _root_cause(error: BaseException) -> str:
    while inner := error.__cause__ or error.__context__:
        error = inner
    return getattr(error, "strerror", None) or str(error) or type(error).__name__
