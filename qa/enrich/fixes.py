"""Carries out the edits that findings propose, one at a time, checking the record again after each."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from qa.enrich.changes import Mended, Note, step
from qa.enrich.result import Verdict
from qa.language import Text
from qa.marc.apply import apply
from qa.marc.edits import AddField, Edit, RemoveSubfield
from qa.marc.record import Record
from qa.rules.finding import Finding
from qa.rules.proposals import NO_TERMS

Wanted = Callable[[Finding], bool]
SideOf = Callable[[Finding], int | None]
VerdictOn = Callable[[Record], Verdict]

_MOST_FIXES = 200  # for one record; reached only if a library's own rules undo each other without end
_MOST_FOLLOW_UPS = 3

_NEW_ERROR = Text("Not changed, because the change would bring an error ({rules}).")
_WORSE = Text("Not changed, because the change would bring out a fault that a cataloguer should see first ({rules}).")
_CODES_ONLY = Text(
    "Written as codes without terms: the language of cataloguing is not known, or area0 has no terms in it."
)
_NO_FIX = Text("Not changed, because the rule has no fix to propose for this case.")
_NO_CURE = Text("Not changed, because the fix would not cure it.")


def new_errors(before: Sequence[Finding], after: Sequence[Finding]) -> list[str]:
    """The rules that report more errors than they did."""
    had, has = (Counter(f.rule for f in findings if f.severity == "error") for findings in (before, after))
    return sorted(has - had)


def held_for_errors(rule: str, errors: list[str]) -> Note:
    return Note("held", rule, _NEW_ERROR.format(rules=", ".join(errors)))


def fix(record: Record, verdict_on: VerdictOn, wanted: Wanted, side_of: SideOf = lambda finding: None) -> Mended:
    """Fix until no wanted finding is left that can be cured without bringing a new error.

    `side_of` gives the side that a cataloguer chose for a finding, counting from 0, or None where she chose none.
    """
    done = Mended(record)
    for _ in range(_MOST_FIXES):
        findings = verdict_on(done.record).findings
        held: list[Note] = []
        # What was chosen is done before anything rewords it. Safe fixes go next: a requested one may remove
        # evidence, such as 245 $h, that they rest on.
        for finding in sorted(findings, key=lambda finding: (side_of(finding) is None, not finding.safe)):
            if wanted(finding):
                attempt = _attempt(done.record, findings, finding, verdict_on, wanted, side_of)
                if isinstance(attempt, Mended):
                    done = done.then(attempt)
                    break
                held.append(attempt)
        else:
            if not done.notes:
                held += (Note("held", f.rule, NO_TERMS) for f in findings if _lacks_only_terms(f, wanted))
            return done._replace(notes=tuple(dict.fromkeys((*done.notes, *held))))
    return Mended(record, notes=(Note("held", done.changes[-1].rule, _NO_CURE),))


def _lacks_only_terms(finding: Finding, wanted: Wanted) -> bool:
    """Whether a fix would have been made, had there been terms to write."""
    return (
        finding.rule == "term-missing"
        and not (finding.edits or wanted(finding))
        and wanted(replace(finding, safe=True))
    )


def _attempt(
    record: Record, before: Sequence[Finding], finding: Finding, verdict_on: VerdictOn, wanted: Wanted, side_of: SideOf
) -> Mended | Note:
    if not finding.edits:
        return Note("held", finding.rule, _NO_FIX)
    was = verdict_on(record)
    done = _carry_out(record, _taking(finding, side_of(finding)))
    after = verdict_on(done.record).findings
    if finding in after and sum(f.rule == finding.rule for f in after) >= sum(f.rule == finding.rule for f in before):
        return Note("held", finding.rule, _NO_CURE)
    # Mending a 337 can uncover the same fault in its 338. The fix stands if that can be mended too.
    for _ in range(_MOST_FOLLOW_UPS):
        errors = new_errors(before, after)
        follow_up = next((f for f in after if f.rule in errors and f not in before and f.edits and wanted(f)), None)
        if not follow_up:
            break
        done = done.then(_carry_out(done.record, _taking(follow_up, side_of(follow_up))))
        after = verdict_on(done.record).findings
    if errors := new_errors(before, after):
        return held_for_errors(finding.rule, errors)
    if finding.safe and _is_worse(verdict_on(done.record), was):
        brought = sorted({f.rule for f in after if f.severity != "info"} - {f.rule for f in before})
        return Note("held", finding.rule, _WORSE.format(rules=", ".join(brought) or finding.rule))
    if done.record.all_fields() == record.all_fields() and done.record.leader == record.leader:
        return Note("held", finding.rule, _NO_CURE)
    return done


def _is_worse(now: Verdict, was: Verdict) -> bool:
    return (was.status == "ok" and now.status != "ok") or (was.findable and not now.findable)


def _taking(finding: Finding, side: int | None) -> Finding:
    if not side:
        return finding
    return replace(finding, edits=finding.sides[side].edits if side < len(finding.sides) else ())


def _carry_out(record: Record, finding: Finding) -> Mended:
    edits = [*finding.edits, *(twin for edit in finding.edits for twin in _in_other_scripts(record, edit))]
    done = step(finding.rule, record, apply(record, edits), authored=not finding.safe)
    added = (edit.field for edit in edits if isinstance(edit, AddField) and edit.field.tag in ("336", "337", "338"))
    if any(not field.values("a") for field in added):
        return done._replace(notes=(Note("lost", finding.rule, _CODES_ONLY),))
    return done


def _in_other_scripts(record: Record, edit: Edit) -> list[Edit]:
    """A subfield that leaves the title leaves the 880 that holds the title in its own script."""
    if not isinstance(edit, RemoveSubfield) or edit.tag != "245":
        return []
    twins = enumerate(record.fields("880"))
    return [RemoveSubfield("880", number, edit.code) for number, twin in twins if twin.first("6").startswith("245")]
