"""What every template is given: the words, the catalogue, the runs, and the addresses of the other pages."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache, cached_property
from urllib.parse import quote, urlencode

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from qa.language import LANGUAGES
from qa.resources import bundled
from qa.rules.registry import concern_of, families
from qa.settings.model import Settings
from qa.store.batches import Shelf
from qa.store.ready import Ready, Tally
from qa.store.runs import Run
from qa.store.store import Store
from qa.web.dashboard import charts, history
from qa.web.dashboard.catalogue import Catalogue, Row
from qa.web.dashboard.compiled import template_cache
from qa.web.dashboard.selection import EVERYTHING, Selection
from qa.web.dashboard.wording import Wording

ROWS_A_PAGE = 50
_ACTIONS = 5
_CONTROL_PICTURES = {code: 0x2400 + code for code in range(0x20)} | {0x7F: 0x2421}
_FIELD = r"\d{3} \S\S \$\w |00\d \S+$"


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
    templates.globals.update(
        concern_of=concern_of, trend=charts.trend, breaks=charts.breaks, heat_map=charts.heat_map, SHADES=charts.SHADES
    )
    return templates


def warm_up(settings: Settings, templates: Sequence[str] = ()) -> None:
    """Compile these templates, or all, and load the rules and locales, so that the first page does not wait."""
    for name in templates or _templates().list_templates():
        _templates().get_template(name)
    families()
    for lang in dict.fromkeys((*LANGUAGES, settings.lang)):
        Wording(settings, lang).moment(datetime.now(UTC))


@dataclass(kw_only=True)
class Page:
    """`root` is the dashboards' address, or None in a report that links to nothing.

    `user` is whoever has signed in. Anyone else is asked for a name, and offered the `last_name` that they gave.
    """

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
    user: str = ""
    last_name: str = ""
    search_is_down: Callable[[], bool] = bool

    def render(self, template: str, **values: object) -> str:
        return _templates().get_template(template).render(page=self, t=self.words, s=self.selection, **values)

    @cached_property
    def runs(self) -> list[Run]:
        return history.up_to_date(self.store.runs(), self.catalogue)

    @cached_property
    def run(self) -> Run | None:
        """The run whose catalogue the page shows."""
        return self.numbered(self.catalogue.run.number) if self.catalogue else None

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
        """The rules whose findings do patrons most harm. Tidying comes in when those run out."""
        rules = sorted(
            (rule for rule in self.rows("rules") if rule["concern"] != "export"),
            key=lambda rule: (rule["concern"] != "patrons", -rule["harm"], -rule["error"], -rule["warning"]),
        )
        return [(rule, Selection(rule=rule["rule"])) for rule in rules[:_ACTIONS]]

    @cached_property
    def shelf(self) -> Shelf:
        return Shelf(self.store.layout)

    def ready(self) -> Tally:
        """What the next batch would hold."""
        return Ready(self.shelf, self.catalogue.snapshot).tally() if self.catalogue else Tally(0, 0, 0)

    def movement(self) -> history.Movement | None:
        return history.movement(self.runs, self.run) if self.run else None

    def origins(self, dimension: str) -> list[history.Origin]:
        return history.origins(self.runs, self.run, dimension) if self.run else []

    def numbered(self, number: int) -> Run | None:
        return next((run for run in self.runs if run.number == number), None)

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
