"""What every template is given: the words, the catalogue, the runs, and the addresses of the other pages."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache, cached_property
from urllib.parse import quote, urlencode

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from qa.language import LANGUAGES
from qa.resources import bundled
from qa.rules.registry import families
from qa.settings.model import Settings
from qa.store.runs import Run
from qa.store.store import Store
from qa.web.dashboard import charts, history
from qa.web.dashboard.catalogue import Catalogue, Row
from qa.web.dashboard.compiled import template_cache
from qa.web.dashboard.selection import EVERYTHING, Selection
from qa.web.dashboard.wording import Wording

ROWS_A_PAGE = 50
_ACTIONS = 3
_CONTROL_PICTURES = {code: 0x2400 + code for code in range(0x20)} | {0x7F: 0x2421}
_FIELD = r"\d{3} \S\S \$\w |00\d \S+$"
# A suggestion, so it leaves a record sound; but it is what keeps most records from a filter.
_WORTH_ACTING_ON = "field-not-recorded"


def _fields_and_advice(remedy: str) -> tuple[list[str], str]:
    """A remedy is an instruction, or the fields to write, perhaps with a word of advice after a dash."""
    fields, _, advice = remedy.partition(" — ")
    return (re.split(f"; (?={_FIELD})", fields), advice) if re.match(_FIELD, fields) else ([], remedy)


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(bundled("dashboards") / "templates"),
        bytecode_cache=template_cache(__file__),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
    )
    templates.filters["visible"] = lambda text: text.translate(_CONTROL_PICTURES)
    templates.filters["fields_and_advice"] = _fields_and_advice
    templates.globals.update(trend=charts.trend, heat_map=charts.heat_map, SHADES=charts.SHADES)
    return templates


def warm_up(settings: Settings, templates: Sequence[str] = ()) -> None:
    """Compile these templates, or all, and load the rules and locales, so that the first page does not wait."""
    for name in templates or _templates().list_templates():
        _templates().get_template(name)
    families()
    for lang in LANGUAGES:
        Wording(settings, lang).moment(datetime.now(UTC))


@dataclass(kw_only=True)
class Page:
    """`root` is the dashboards' address, or None in a report that links to nothing."""

    settings: Settings
    words: Wording
    store: Store
    root: str | None
    catalogue: Catalogue | None = None
    selection: Selection = EVERYTHING
    path: str = "/"
    parameters: dict[str, str] = field(default_factory=dict)
    number: int = 1
    embedded: bool = False

    def render(self, template: str, **values: object) -> str:
        return _templates().get_template(template).render(page=self, t=self.words, s=self.selection, **values)

    @cached_property
    def runs(self) -> list[Run]:
        return history.up_to_date(self.store.runs(), self.catalogue)

    @cached_property
    def run(self) -> Run | None:
        """The run whose catalogue the page shows."""
        number = self.catalogue and self.catalogue.run.number
        return next((run for run in self.runs if run.number == number), None)

    def notices(self) -> list[history.Notice]:
        current = None if self.selection.run else self.run
        return history.notices(self.runs, current, self.settings.web.overdue_hours, datetime.now(UTC))

    def rows(self, query: str, selection: Selection | None = None, **more: object) -> list[Row]:
        if self.catalogue is None:
            return []
        return self.catalogue.rows(query, selection or self.selection, self.words.lang, **more)

    @property
    def window(self) -> dict[str, int]:
        """The rows of a long table that this page shows."""
        return {"limit": ROWS_A_PAGE, "offset": (self.number - 1) * ROWS_A_PAGE}

    def actions(self) -> list[tuple[Row, Selection]]:
        """The rules that fault most records. Those that only make suggestions come in when the others run out."""
        rules = sorted(
            self.rows("rules"),
            key=lambda rule: (
                -(rule["records"] if rule["rule"] == _WORTH_ACTING_ON else rule["error"] + rule["warning"])
            ),
        )
        return [(rule, Selection(rule=rule["rule"])) for rule in rules[:_ACTIONS]]

    def baseline(self) -> Run | None:
        return history.baseline(self.runs, self.run) if self.run else None

    def url(self, path: str, selection: Selection = EVERYTHING, /, **parameters: object) -> str:
        if self.root is None:
            return ""
        query = urlencode(selection.filters | {name: value for name, value in parameters.items() if value})
        return f"{self.root}{path}?{query}" if query else self.root + path

    def records(self, **filters: object) -> str:
        """The worklist of this page's selection, narrowed."""
        return self.url("/records", self.selection.narrowed(**filters))

    def records_of(self, run: Run, **filters: str) -> str:
        """The worklist of any run whose records are still kept."""
        if run is self.run:
            return self.records(**filters)
        return self.url("/records", Selection(run=str(run.number), **filters)) if history.is_kept(run) else ""

    def set_aside(self, run: Run, kind: str) -> str:
        return self.url(f"/set-aside/{kind}", run=run.number) if history.is_kept(run) else ""

    def here(self, **changes: object) -> str:
        """This page with some parameters changed. An empty one is dropped."""
        return self.url(self.path, EVERYTHING, **self.parameters | changes)

    def ils(self, id: str) -> str:
        return self.settings.web.ils_url.replace("{id}", quote(id, safe=""))
