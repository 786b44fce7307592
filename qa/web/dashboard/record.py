"""The page of one record, and waiving its findings."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse

from qa.store.store import today
from qa.store.verdicts import pattern_key
from qa.web.dashboard.marked import difference, marked
from qa.web.dashboard.page import Page
from qa.web.dashboard.testimony import testimony
from qa.web.dashboard.visits import SAME_SITE, Refusal, Whole, show

router = APIRouter()

_LONGEST_REASON = 1000


@router.get("/record")
def record(request: Request, page: Whole, id: str = "") -> Response:
    return _show_record(request, page, id)


@router.post("/waive", dependencies=SAME_SITE)
def waive(
    request: Request,
    page: Whole,
    id: str = "",
    rule: str = "",
    reason: Annotated[str, Form()] = "",
    expires: Annotated[str, Form()] = "",
) -> Response:
    """The id comes in the address, because a browser would rewrite the line ends of one in a form."""
    try:
        until = date.fromisoformat(expires) if expires else None
    except ValueError:
        until = date.min
    if not 0 < len(reason.strip()) <= _LONGEST_REASON:
        fault = "reason"
    elif until and until < today():
        fault = "expires"
    elif not any(row["rule"] == rule for row in page.rows("record", id=id)):
        raise Refusal(409, "finding", id=id)
    else:
        page.store.waive(id, rule, reason, until, page.user)
        return RedirectResponse(page.url("/record", id=id, done="waived"), 303)
    page.path, page.parameters = "/record", {"id": id}
    return _show_record(request, page, id, {"rule": rule, "reason": reason, "expires": expires, "fault": fault})


@router.post("/unwaive", dependencies=SAME_SITE)
def unwaive(page: Whole, id: str = "", rule: str = "", back: str = "") -> Response:
    if page.catalogue and any((w.id, w.rule) == (id, rule) for w, _ in page.catalogue.snapshot.waivers()):
        page.store.unwaive(id, rule)
    if back == "waivers":
        return RedirectResponse(page.url("/waivers", done="unwaived"), 303)
    return RedirectResponse(page.url("/record", id=id, done="unwaived"), 303)


def _show_record(request: Request, page: Page, id: str, refused: dict[str, str] | None = None) -> Response:
    if page.catalogue is None or (stored := page.catalogue.snapshot.get(id)) is None:
        raise Refusal(404, "record", id=id)
    marc, result = stored
    standing = page.rows("record", id=id)
    silenced = {row["pattern"] for row in standing if row["waived"]}
    findings = dict(enumerate(result.findings, 1))
    patterns = {number: pattern_key(finding) for number, finding in findings.items()}
    still_open = {number: finding for number, finding in findings.items() if patterns[number] not in silenced}
    return show(
        request,
        page,
        "record.html",
        422 if refused else 200,
        result=result,
        status=standing[0]["status"],
        findings=findings,
        patterns=patterns,
        lines=marked(marc, still_open),
        differences={number: difference(marc, finding) for number, finding in still_open.items() if finding.edits},
        waivers={w.rule: (w, state) for w, state in page.catalogue.snapshot.waivers() if w.id == id},
        testimony=testimony(marc, page.catalogue.run, page.settings),
        refused=refused,
        today=today(),
        longest_reason=_LONGEST_REASON,
    )
