"""The page that checks a file before it is loaded.

Nothing is kept for a later request to fetch, so the files that it offers are inside the page.
"""

from base64 import b64encode
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from qa.errors import Area0Error
from qa.language import text_of
from qa.pipeline.inspection import Inspected, inspect
from qa.resources import bundled
from qa.rules.finding import SEVERITY_NAMES, Finding, Severity
from qa.web import check_api
from qa.web.dashboard.page import Page
from qa.web.dashboard.visits import show
from qa.web.dashboard.xlsx import workbook
from qa.web.language import Words
from qa.web.uploads import Unacceptable, Upload, in_turn, received

router = APIRouter()

_PATH = "/check"
_SHOWN_FOR_A_RULE = 20
_WIDTHS = {
    "number": 10,
    "id": 20,
    "title": 45,
    "severity": 12,
    "rule": 26,
    "tag": 8,
    "message": 70,
    "fix": 50,
    "corrected": 16,
}


class _Found(NamedTuple):
    record: Inspected
    finding: Finding


class _Task(NamedTuple):
    """The findings of one rule and severity. `records` may be fewer, as a record can have several."""

    rule: str
    severity: Severity
    records: int
    findings: list[_Found]


class _Download(NamedTuple):
    name: str
    address: str

    @classmethod
    def of(cls, name: str, data: bytes) -> "_Download":
        return cls(name, "data:application/octet-stream;base64," + b64encode(data).decode())


@router.get(_PATH)
def form(request: Request) -> Response:
    return _show(request, _page(request))


@router.post(_PATH)
async def check(request: Request) -> Response:
    page = _page(request)
    try:
        async with received(request, page.settings) as upload:
            return await in_turn(partial(_outcome, request, page, upload))
    except Unacceptable as refusal:
        return _show(request, page, refusal.status, refusal=refusal.text.say(page.words.lang))
    except Area0Error as failure:  # the library's profile cannot be read
        return _show(request, page, 503, refusal=text_of(failure).say(page.words.lang))


@router.post(check_api.PATH)
async def api(request: Request) -> Response:
    """Here too, since inside Airflow the dashboards are all that is served."""
    return await check_api.answer(request, request.app.state.site.settings)


def _page(request: Request) -> Page:
    page: Page = request.app.state.site.bare_page(request)
    page.path = _PATH
    return page


def _words(page: Page) -> Words:
    return Words(bundled("dashboards") / "words" / "check", page.words.lang)


def _show(request: Request, page: Page, status: int = 200, **values: object) -> Response:
    response = show(request, page, "check.html", status, w=_words(page), **{"refusal": "", "name": ""} | values)
    response.headers.update(check_api.NOT_KEPT)
    return response


def _outcome(request: Request, page: Page, upload: Upload) -> Response:
    records, files = inspect(upload.path, page.settings)
    found = [_Found(record, finding) for record in records for finding in record.result.findings]
    return _show(
        request,
        page,
        name=upload.name,
        statuses=Counter(record.result.status for record in records),
        fates=Counter(record.handled.fate for record in records),
        truncated=any(record.handled.unreadable and record.handled.unreadable.truncated for record in records),
        files=[(file, _Download.of(file.path.name, file.path.read_bytes())) for file in files if file.records],
        table=found and _Download.of(f"{upload.path.stem}.findings.xlsx", _table(found, page)),
        left=_tasks(each for each in found if not each.record.corrects(each.finding)),
        corrected=_tasks(each for each in found if each.record.corrects(each.finding)),
        most=_SHOWN_FOR_A_RULE,
    )


def _tasks(found: Iterable[_Found]) -> list[_Task]:
    """The gravest first, and of those the commonest."""
    groups = defaultdict(list)
    for each in found:
        groups[each.finding.rule, each.finding.severity].append(each)
    tasks = (_Task(*key, len({id(each.record) for each in group}), group) for key, group in groups.items())
    return sorted(tasks, key=lambda task: (list(SEVERITY_NAMES).index(task.severity), -task.records))


def _table(found: list[_Found], page: Page) -> bytes:
    words, lang = _words(page), page.words.lang
    rows = (
        [
            str(record.result.place.number if record.result.place else ""),
            record.result.id,
            record.result.title,
            SEVERITY_NAMES[finding.severity].say(lang),
            finding.rule,
            finding.tag,
            finding.text.say(lang),
            finding.remedy.say(lang),
            words("yes" if record.corrects(finding) else "no"),
        ]
        for record, finding in found
    )
    columns = [(words(f"column.{name}"), width) for name, width in _WIDTHS.items()]
    return b"".join(workbook(words("sheet"), columns, rows))
