"""The dashboards behind Airflow's login, which Airflow does not put before a plugin's pages by itself."""

import os
from functools import cache
from pathlib import Path
from urllib.parse import urlencode

from airflow.api_fastapi.app import get_auth_manager
from airflow.api_fastapi.auth.managers.models.base_user import BaseUser
from airflow.api_fastapi.auth.managers.models.resource_details import DagDetails
from airflow.api_fastapi.core_api.security import bearer_scheme, get_user
from fastapi import HTTPException, Request
from fastapi.responses import FileResponse, PlainTextResponse, RedirectResponse, Response
from msgspec.structs import replace
from starlette.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Receive, Scope, Send

from qa.airflow import options, reports
from qa.airflow.provider import PREFIX
from qa.errors import Area0Error
from qa.language import Text, joined, text_of
from qa.settings.load import DEFAULT_FILE, FILE_VARIABLE, load_settings
from qa.web.dashboard.app import dashboards
from qa.web.head import HeadAsGet
from qa.web.language import page_language

_CHANGING_NOTHING = ("/check", "/api/check")
_REPORT_HEADERS = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:"}
_MAY_NOT_READ = Text("This needs permission to read {dag}.")
_MAY_NOT_EDIT = Text("This needs permission to edit {dag}.")


async def behind_login(scope: Scope, receive: Receive, send: Send) -> None:
    request = Request(scope)
    try:
        user = await get_user(request, None, await bearer_scheme(request))
    except HTTPException:
        answer: ASGIApp = _to_login(request)
    else:
        answer = await run_in_threadpool(_answer_for, user, request)
    await answer(scope, receive, send)


def _refusal(request: Request, text: Text, status: int) -> Response:
    return PlainTextResponse(text.say(page_language(request, "en")), status)


def _to_login(request: Request) -> Response:
    if request.method != "GET" or "text/html" not in request.headers.get("accept", ""):
        return _refusal(request, Text("Log in to Airflow first."), 401)
    airflow = request.scope["root_path"].removesuffix(PREFIX)
    return RedirectResponse(f"{airflow}/api/v2/auth/login?{urlencode({'next': str(request.url)})}")


def _answer_for(user: BaseUser, request: Request) -> ASGIApp:
    """Whoever may see the nightly DAG may read; whoever may edit it may waive findings."""
    route = request.scope["path"].removeprefix(request.scope["root_path"])
    if report := reports.named_by(route):
        return _report_for(user, request, report)
    reading = request.method in ("GET", "HEAD") or route in _CHANGING_NOTHING
    nightly = DagDetails(id=options.NIGHTLY)
    if not get_auth_manager().is_authorized_dag(method="GET" if reading else "PUT", details=nightly, user=user):
        return _refusal(request, (_MAY_NOT_READ if reading else _MAY_NOT_EDIT).format(dag=options.NIGHTLY), 403)
    # The dashboards sign waivers with this. It goes in a copy, since Airflow keeps its own user under that name.
    request.scope["state"] = request.scope.get("state", {}) | {"user": user.get_name()}
    try:
        return _application()
    except Area0Error as error:
        return _refusal(request, joined(": ", ("area0", text_of(error))), 500)


def _report_for(user: BaseUser, request: Request, report: Path) -> Response:
    dag = report.parent.name
    if not get_auth_manager().is_authorized_dag(method="GET", details=DagDetails(id=dag), user=user):
        return _refusal(request, _MAY_NOT_READ.format(dag=dag), 403)
    if not report.is_file():
        return _refusal(
            request,
            Text(
                "The report is not here. It may be older than [area0] report_days, or the API server may not share the "
                "folder [area0] reports with the workers."
            ),
            404,
        )
    return FileResponse(report, headers=_REPORT_HEADERS)


@cache
def _application() -> ASGIApp:
    folder = options.folder()
    if (folder / DEFAULT_FILE).exists():
        os.environ.setdefault(FILE_VARIABLE, str(folder / DEFAULT_FILE))
    settings = load_settings()
    return HeadAsGet(dashboards(replace(settings, data=folder / settings.data), embedded=True))
