"""The pages of figures and lists."""

from fastapi import APIRouter, Request, Response

from qa.web.dashboard.selection import CHOICES, UnknownFilter
from qa.web.dashboard.visits import Filtered, Refusal, Whole, numbered, show

router = APIRouter()

_ORDERS = ("records", "ok", "warning", "error", "misfiled")
_TEMPLATES = {
    "rule": "by_rule.html",
    "material": "by_value.html",
    "source": "by_value.html",
    "year": "by_value.html",
    "group": "by_value.html",
    "type": "by_type.html",
    "vocabulary": "by_vocabulary.html",
}


@router.get("/")
def overview(request: Request, page: Whole) -> Response:
    return show(request, page, "overview.html")


@router.get("/patterns")
def patterns(request: Request, page: Filtered) -> Response:
    return show(request, page, "patterns.html")


@router.get("/breakdown/{dimension}")
def breakdown(request: Request, page: Filtered, dimension: str, sort: str = "") -> Response:
    if dimension not in _TEMPLATES:
        raise Refusal(404, "page")
    if sort and sort not in _ORDERS:
        raise UnknownFilter("sort", sort)
    if dimension == "type":  # a record can be in several cells, so a cell's filter cannot be added to another's
        page.selection = page.selection.without("form", "media")
    order = sort or ("value" if dimension == "year" else "records")
    return show(request, page, _TEMPLATES[dimension], dimension=dimension, order=order)


@router.get("/records")
def records(request: Request, page: Filtered) -> Response:
    return show(request, page, "records.html", choices=CHOICES)


@router.get("/runs")
def runs(request: Request, page: Whole) -> Response:
    return show(request, page, "runs.html")


@router.get("/origins")
def origins(request: Request, page: Whole) -> Response:
    return show(request, page, "origins.html")


@router.get("/run")
def run(request: Request, page: Whole) -> Response:
    number = numbered(request, page.runs[-1].number if page.runs else 0, "run")
    if (found := page.numbered(number)) is None:
        raise Refusal(404, "run", number=str(number))
    return show(request, page, "run.html", run=found)


@router.get("/set-aside/{kind}")
def set_aside(request: Request, page: Filtered, kind: str) -> Response:
    if kind not in ("unreadable", "duplicate", "skipped", "deleted"):
        raise Refusal(404, "page")
    return show(request, page, "set_aside.html", kind=kind)


@router.get("/waivers")
def waivers(request: Request, page: Whole) -> Response:
    granted = page.catalogue.snapshot.waivers() if page.catalogue else []
    return show(request, page, "waivers.html", waivers=granted[::-1])
