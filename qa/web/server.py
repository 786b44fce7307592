"""Listen on a port and serve the site."""

import errno
import socket
import sys
from contextlib import suppress

import uvicorn

from qa.errors import Area0Error, system_reason
from qa.language import Text
from qa.settings.model import Settings
from qa.solr.connection import revive
from qa.store.layout import Layout
from qa.web.app import create_app
from qa.web.dashboard.page import warm_up
from qa.web.guards import DASHBOARD, is_loopback

_READY = Text("Search:     {address}/\nDashboards: {address}{dashboard}/\nPress Ctrl+C to stop.")
_NO_SEARCH = Text("area0: Search is down. {error}")
_NO_RUN = Text("area0: {data} holds no run yet. Make one with `area0 run`, or name another folder with --data.")


def serve(settings: Settings, host: str | None = None, port: int | None = None) -> None:
    """Serve until interrupted. The site's address is printed once the port accepts connections."""
    host = settings.web.host if host is None else host
    if not is_loopback(host) and not settings.web.password:
        raise Area0Error(
            Text(
                'Other machines could reach the dashboards on "{host}", so they need a password. Set '
                "AREA0_WEB_PASSWORD, or password under [web] in area0.toml."
            ).format(host=host)
        )
    with _listen(host, settings.web.port if port is None else port) as listener:
        _revive_search(settings)
        warm_up(settings)
        # Connections inherit it. Without it each reply on a kept connection waits 40 ms for an acknowledgement.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        config = uvicorn.Config(
            create_app(settings), log_level="warning", server_header=False, timeout_graceful_shutdown=5
        )
        name = f"[{host}]" if ":" in host else host
        with suppress(KeyboardInterrupt):
            ready = _READY.format(address=f"http://{name}:{listener.getsockname()[1]}", dashboard=DASHBOARD)
            print(ready.say(settings.lang), file=sys.stderr)
            if not Layout(settings.data).manifest.exists():
                print(_NO_RUN.format(data=settings.data).say(settings.lang), file=sys.stderr)
            uvicorn.Server(config).run([listener])


def _revive_search(settings: Settings) -> None:
    """After a reboot. The dashboards are worth serving even if it fails."""
    try:
        revive(settings.solr, settings.data)
    except (Area0Error, OSError) as error:
        print(_NO_SEARCH.format(error=error).say(settings.lang), file=sys.stderr)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Area0Error(
                Text("Port {port} on {host} is in use. Choose another with --port.").format(port=port, host=host)
            ) from error
        raise Area0Error(
            Text("Cannot listen on {host}, port {port}: {reason}").format(
                host=host, port=port, reason=system_reason(error)
            )
        ) from error
