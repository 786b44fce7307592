"""Who may see the pages, and what a browser may do with them."""

from base64 import b64decode
from ipaddress import ip_address
from secrets import compare_digest
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from qa.language import Text
from qa.settings.web import WebSettings
from qa.web.language import refusal_in_words

DASHBOARD = "/dashboard"
_FOR_STAFF = (DASHBOARD, "/api/check")

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; font-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_PASSWORD_NEEDED = Text("Sign in with your own name and the password of these pages.")
_LOCAL_ONLY = Text(
    "These pages answer only on the machine that serves them. To reach them from elsewhere, set [web] password."
)


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def is_cross_site(request: Request) -> bool:
    """Browsers say where a request comes from. A client that says nothing is no browser, and borrows no login."""
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    if origin := request.headers.get("origin"):
        return origin.partition("://")[2] != request.headers.get("host")
    return False


class SecurityHeaders:
    """Forbid the browser to load anything from another host, or to run anything written into a page."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        await self.app(scope, receive, send_with_headers)


class Access:
    """With a password, ask for it. Without one, answer this machine alone."""

    def __init__(self, app: ASGIApp, web: WebSettings) -> None:
        self.app = app
        self.web = web

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(Request(scope)) if scope["type"] == "http" else None
        await (refusal or self.app)(scope, receive, send)

    def _refusal(self, request: Request) -> Response | None:
        path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
        if self.web.public_search and not path.startswith(_FOR_STAFF):
            return None
        if not self.web.password:
            return None if _is_local(request) else PlainTextResponse(refusal_in_words(_LOCAL_ONLY, request), 403)
        user, password = _credentials(request)
        if not compare_digest(password.encode(), self.web.password.reveal().encode()):
            challenge = {"WWW-Authenticate": 'Basic realm="area0", charset="UTF-8"'}
            return PlainTextResponse(refusal_in_words(_PASSWORD_NEEDED, request), 401, challenge)
        request.state.user = user
        return None


def _is_local(request: Request) -> bool:
    """The Host header gives away a name rebound to 127.0.0.1; the client's address, a proxy in front."""
    try:
        named = urlsplit("//" + request.headers.get("host", "")).hostname or ""
    except ValueError:
        return False
    try:
        remote = request.client is not None and not ip_address(request.client.host).is_loopback
    except ValueError:  # not reached over IP
        remote = False
    return is_loopback(named) and not remote


def _credentials(request: Request) -> tuple[str, str]:
    scheme, _, encoded = request.headers.get("authorization", "").partition(" ")
    try:
        user, _, password = b64decode(encoded).decode().partition(":")
    except ValueError:
        return "", ""
    return (user, password) if scheme.lower() == "basic" else ("", "")
