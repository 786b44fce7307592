"""The page of one pattern, where a cataloguer decides, and the record of what was decided."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, NamedTuple
from urllib.parse import quote, unquote

import msgspec
from fastapi import APIRouter, Depends, Form, Request, Response

from qa.errors import Area0Error
from qa.store import decisions, patterns
from qa.store.decisions import LONGEST_NOTE, Decision, Overtaken, Ruling
from qa.store.patterns import Example
from qa.web.dashboard.marked import Difference, Line, difference, marked
from qa.web.dashboard.page import Page
from qa.web.dashboard.visits import SAME_SITE, Refusal, Whole, done, numbered, show, signature, snapshot_of

router = APIRouter()

_RECORD = "record:"  # then the id, quoted, because a browser would rewrite its line ends
_EXAMPLES_A_PAGE = 20
_SIDES = {str(side): side for side in range(10)}
_FOR_A_RECORD = {"out": Ruling("leave-out")} | {name: Ruling("fix", side) for name, side in _SIDES.items()}


class Shown(NamedTuple):
    """An example as its page prints it. `field` names its control in the form."""

    example: Example
    evidence: list[Line]
    differences: list[Difference]
    field: str
    decision: Decision | None


async def _form(request: Request) -> dict[str, str]:
    async with request.form(max_files=0) as form:
        return {name: str(value) for name, value in form.items()}


@router.get("/pattern")
def pattern(request: Request, page: Whole, key: str = "") -> Response:
    return _show_pattern(request, page, key)


@router.post("/decide", dependencies=SAME_SITE)
def decide(request: Request, page: Whole, form: Annotated[dict[str, str], Depends(_form)], key: str = "") -> Response:
    snapshot, rulings = snapshot_of(page), _rulings(form)
    page.path = "/pattern"
    if (
        not (form.get("seen", "").isdecimal() and form.get("run", "").isdecimal())
        or len(form["seen"] + form["run"]) > 20
    ):
        raise Refusal(400, "request")
    if (by := signature(page, form.get("by"))) is None or not rulings or len(form.get("note", "")) > LONGEST_NOTE:
        return _show_pattern(request, page, key, form, "name" if by is None else "note" if rulings else "choice")
    try:
        subject = patterns.subject(snapshot, key, [id for id in rulings if id])
        # A run may have ended since the page was drawn, and what it brought has not been seen.
        subject = msgspec.structs.replace(subject, run=min(subject.run, int(form["run"])))
        subject.check(rulings.values())
    except Area0Error:
        return _show_pattern(request, page, key, form, "moved")
    try:
        decisions.decide(page.store.layout, subject, rulings, by, form.get("note", ""), int(form["seen"]))
    except Overtaken as error:
        page.catalogue = request.app.state.site.current()
        return _show_pattern(request, page, key, form, "overtaken", error.rival)
    return done(page.url("/pattern", **page.parameters | {"done": "decided"}), by)


def _rulings(form: Mapping[str, str]) -> dict[str, Ruling]:
    try:
        rulings = {
            unquote(name.removeprefix(_RECORD)): _FOR_A_RECORD[value]
            for name, value in form.items()
            if name.startswith(_RECORD) and name != _RECORD and value
        }
        side = _SIDES[form.get("side", "0")]
        general = {"fix": Ruling("fix", side), "always": Ruling("always", side), "practice": Ruling("practice")}
        return ({"": general[form["choice"]]} if form.get("choice") else {}) | rulings
    except KeyError:
        raise Refusal(400, "request") from None


def _show_pattern(
    request: Request,
    page: Page,
    key: str,
    form: Mapping[str, str] | None = None,
    fault: str = "",
    rival: Decision | None = None,
) -> Response:
    """After a `fault` the `form` is shown as it was filled in."""
    snapshot, every = snapshot_of(page), "page" in page.parameters
    standing = snapshot.decisions.on(key)
    (totals,) = page.rows("pattern", pattern=key, since=(standing and standing.until) or snapshot.run.number)
    if not totals["records"]:
        raise Refusal(409 if form else 404, "pattern")
    if every:
        page.number = min(page.number, (totals["records"] - 1) // _EXAMPLES_A_PAGE + 1)
        examples = patterns.in_order(snapshot, key, _EXAMPLES_A_PAGE, (page.number - 1) * _EXAMPLES_A_PAGE)
    else:
        examples = patterns.of_record(snapshot, key, page.parameters["id"]) if "id" in page.parameters else []
        examples = examples or patterns.spread(snapshot, key)
    return show(
        request,
        page,
        "pattern.html",
        {"": 200, "overtaken": 409, "moved": 409}.get(fault, 422),
        key=key,
        totals=totals,
        shown=[_shown(example, snapshot.decisions.on(key, example.result.id)) for example in examples],
        size=_EXAMPLES_A_PAGE if every else 0,
        standing=standing,
        singled_out=sum(pattern == key and id != "" for pattern, id in snapshot.decisions.latest),
        seen=max((each.number for each in snapshot.decisions.latest.values()), default=0),
        form=form or {},
        fault=fault,
        rival=rival,
        longest_note=LONGEST_NOTE,
    )


def _shown(example: Example, decision: Decision | None) -> Shown:
    record, result, finding = example
    differences = [difference(record, replace(finding, edits=edits)) for _, edits in example.sides]
    changing = {line.tag for each in differences[:1] for line in each.before}
    evidence = [line for line in marked(record, {1: finding}) if line.findings and line.tag not in changing]
    return Shown(example, evidence, differences, _RECORD + quote(result.id, safe=""), decision)


@router.get("/decisions")
def history(request: Request, page: Whole) -> Response:
    return show(request, page, "decisions.html", decisions=decisions.history(page.store.layout)[::-1])


@router.get("/decision")
def decision(request: Request, page: Whole) -> Response:
    return _show_decision(request, page, 200)


@router.post("/undo", dependencies=SAME_SITE)
def undo(request: Request, page: Whole, by: Annotated[str, Form()] = "") -> Response:
    number = _decision(request, page).number
    if (signed := signature(page, by)) is None:
        page.path = "/decision"
        return _show_decision(request, page, 422)
    decisions.undo(page.store.layout, number, signed)
    return done(page.url("/decisions", done="undone"), signed)


def _decision(request: Request, page: Page) -> Decision:
    made = decisions.history(page.store.layout)
    return made[numbered(request, len(made), "decision") - 1]


def _show_decision(request: Request, page: Page, status: int) -> Response:
    found = _decision(request, page)
    holding = [batch for batch in page.shelf.followed() if found.number in batch.latest.decisions]
    return show(request, page, "decision.html", status, decision=found, batches=holding, nameless=status != 200)
