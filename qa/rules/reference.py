"""The rule reference of the manual, written from the rules themselves."""

from collections.abc import Iterator
from typing import Any

from qa.language import Lang, Text
from qa.rules import registry
from qa.rules.finding import SEVERITY_NAMES
from qa.rules.profile import load_profile
from qa.rules.rule import CONCERN_NAMES, Family, Pack, Rule

CLAUSE = Text("Clause")
FAILS = Text("Reported")
PASSES = Text("Accepted")
_OPENING = Text(
    """# Rules

<!-- Written by `area0 rules --format markdown`. Edit the rules, not this page. -->

An **error** is certainly wrong. A **warning** is probably wrong, or against the chosen policy. An **info**, which
the dashboards call a suggestion, could be better. A fill character, "unspecified" or a missing field never
contradicts anything. Each rule says whom it concerns: the fault misleads **patrons**, it is the **cataloguer's**
tidying, or the **export** made it.

[Profiles](profiles.md) change severities and turn rules off. `area0 explain RULE` prints one entry. Examples are
MarcEdit lines, where `\\` is a blank; one without `=LDR` is a book. [En español](rules.es.md).
"""
)
_COLUMNS = Text("| Rule | Severity | Concerns | Finds |")
_PACK = Text("Chosen with `--pack {name}`.")
_ONLY_UNDER = Text("Runs under the profile `{profile}`.")
_SHOWN_UNDER = Text("The example is under the profile `{profile}`.")


def markdown(lang: Lang) -> str:
    families = [*registry.families(), *map(registry.pack, registry.BUILT_IN_PACKS)]
    return "\n".join([_OPENING.say(lang), *(line for family in families for line in _section(family, lang))])


def profile_note(rule: Rule[Any]) -> Text | None:
    if rule.profile == "auto":
        return None
    return (_SHOWN_UNDER if load_profile().runs(rule) else _ONLY_UNDER).format(profile=rule.profile)


def _section(family: Family[Any], lang: Lang) -> Iterator[str]:
    yield f"## {family.title.say(lang)}\n"
    if isinstance(family, Pack):
        yield _PACK.format(name=family.name).say(lang) + "\n"
    yield _COLUMNS.say(lang)
    yield "| --- | --- | --- | --- |"
    for rule in family.rules:
        severity, whom = SEVERITY_NAMES[rule.severity].say(lang), CONCERN_NAMES[rule.concerns].say(lang)
        yield f"| [{rule.id}](#{rule.id}) | {severity} | {whom} | {_escaped(rule.title.say(lang))} |"
    for rule in family.rules:
        note = profile_note(rule)
        yield f"\n### {rule.id}\n"
        yield " ".join((_escaped(rule.reason.say(lang)), *([note.say(lang)] if note else ())))
        yield f"\n{CLAUSE.say(lang)}: {_escaped(rule.clause)}."
        if rule.fails:
            yield f"\n```text\n# {FAILS.say(lang)}\n{rule.fails}\n\n# {PASSES.say(lang)}\n{rule.passes}\n```"
    yield ""


def _escaped(text: str) -> str:
    """Two dollar signs would set what is between them as mathematics."""
    return text.replace("$", r"\$").replace("|", r"\|").replace("*", r"\*").replace("<", r"\<")
