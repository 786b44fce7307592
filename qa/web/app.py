"""The site that `area0 serve` shows: search at /, the dashboards at /dashboard."""

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from qa.resources import bundled
from qa.settings.model import Settings
from qa.web import check_api, health
from qa.web.dashboard.app import dashboards
from qa.web.guards import DASHBOARD, Access, SecurityHeaders
from qa.web.head import HeadAsGet
from qa.web.search.routes import router


def create_app(settings: Settings) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.mount(DASHBOARD, dashboards(settings))
    app.include_router(health.router(settings))
    app.include_router(check_api.router(settings))
    app.include_router(router(settings))
    app.mount("/static", StaticFiles(directory=bundled("dashboards") / "static"))
    app.add_middleware(HeadAsGet)
    app.add_middleware(Access, web=settings.web)
    app.add_middleware(SecurityHeaders)
    return app
