"""Shows the dashboards in Airflow's interface. Every Airflow process loads this file, so it imports little."""

from typing import Any
from urllib.parse import urlsplit

from airflow.configuration import conf
from airflow.plugins_manager import AirflowPlugin

from qa.airflow.provider import PREFIX as PREFIX


async def _dashboards(scope: Any, receive: Any, send: Any) -> None:
    from qa.airflow.dashboards import behind_login

    await behind_login(scope, receive, send)


_ROOT = urlsplit(conf.get("api", "base_url", fallback="")).path.rstrip("/")
_APPS = [{"name": "area0", "app": _dashboards, "url_prefix": PREFIX}]
_VIEWS = [{"name": "Quality", "href": f"{_ROOT}{PREFIX}/", "destination": "nav", "url_route": "area0"}]


class Area0Plugin(AirflowPlugin):
    name = "area0"
    fastapi_apps = _APPS
    external_views = _VIEWS
