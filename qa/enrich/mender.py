"""Everything that `area0 enrich` does to one record, in order: fix, convert, mark, add the facet field."""

from dataclasses import dataclass
from functools import lru_cache

from qa.enrich.changes import Change, Mended, step
from qa.enrich.checker import Checker
from qa.enrich.convert import Conversion, Target, conversion
from qa.enrich.facet_field import facet_edits
from qa.enrich.fixes import SideOf, Wanted, fix, held_for_errors, new_errors
from qa.enrich.marking import mark
from qa.enrich.result import Verdict
from qa.marc.apply import apply, with_added
from qa.marc.edits import AddField
from qa.marc.identity import Identity
from qa.marc.record import Record
from qa.marc.settings import InputSettings
from qa.rules.finding import Finding
from qa.rules.profile import Profile

_CONVERSIONS_KEPT = 4096


@dataclass(frozen=True)
class Recipe:
    """`requested` are rules to fix although they need judgement, and `skipped` rules to leave although they are safe.

    `mark_date` (yyyymmdd) asks for an 883.
    """

    safe_fixes: bool = True
    requested: frozenset[str] = frozenset()
    skipped: frozenset[str] = frozenset()
    target: Target | None = None
    facet_tag: str = ""
    mark_date: str = ""
    agency: str = ""

    def wants(self, finding: Finding) -> bool:
        if finding.rule in self.requested or (self.target, finding.rule) == ("bne", "bne-online-wording"):
            return True
        return self.safe_fixes and finding.safe and finding.rule not in self.skipped


def _undecided(finding: Finding) -> None:
    return None


class Mender:
    def __init__(self, profile: Profile, settings: InputSettings, recipe: Recipe) -> None:
        self._profile = profile
        self._checker = Checker(profile, settings, digests=False)
        self._recipe = recipe
        # Each stage asks about the record that the last one left.
        self._verdict = lru_cache(maxsize=2)(self._checker.verdict)
        self._conversions: dict[Verdict, Conversion] = {}
        self.identity = Identity(settings)

    def mend(self, record: Record, wanted: Wanted | None = None, side_of: SideOf = _undecided) -> Mended:
        """`side_of` adds the fixes that a cataloguer chose: 0 for a finding's own edits, 1 for its other side.

        `wanted` narrows both those and the recipe's. Only live bibliographic records are changed.
        """
        if self.identity.disposition(record).status != "bibliographic":
            return Mended(record)
        recipe = self._recipe

        def wants(finding: Finding) -> bool:
            return (recipe.wants(finding) or side_of(finding) is not None) and (wanted is None or wanted(finding))

        fixing = recipe.safe_fixes or recipe.requested or recipe.target or side_of is not _undecided
        done = fix(record, self._verdict, wants, side_of) if fixing else Mended(record)
        if recipe.target:
            done = done.then(converted := self._convert(done.record, recipe.target))
            if converted.changes:
                notes = tuple(note for note in done.notes if note.kind == "lost")
                done = done._replace(notes=notes).then(fix(done.record, self._verdict, wants, side_of))
        if recipe.mark_date and done.changes:
            done = done.then(mark(done.record, done.changes, recipe.mark_date, recipe.agency))
        if recipe.facet_tag:
            done = done.then(self._with_facets(done.record, recipe.facet_tag))
        return done

    def _with_facets(self, record: Record, tag: str) -> Mended:
        match facet_edits(record, tag, self._verdict(record).facets):
            case []:
                return Mended(record)
            case [AddField(field)]:
                return Mended(with_added(record, field), (Change("facet-field", (), (field,), authored=True),))
            case edits:
                return step("facet-field", record, apply(record, edits))

    def _convert(self, record: Record, target: Target) -> Mended:
        before = self._verdict(record)
        if before not in self._conversions:
            if len(self._conversions) >= _CONVERSIONS_KEPT:
                self._conversions.clear()
            self._conversions[before] = conversion(self._checker.explain(record), target, self._profile)
        edits, notes = self._conversions[before]
        if not edits:
            return Mended(record, notes=notes)
        converted = step(f"to-{target}", record, apply(record, edits), authored=True)
        if errors := new_errors(before.findings, self._verdict(converted.record).findings):
            return Mended(record, notes=(held_for_errors(f"to-{target}", errors),))
        return converted._replace(notes=notes)
