"""Checks records written as MarcEdit lines."""

from functools import cache

from qa.enrich.checker import Checker
from qa.marc.apply import apply
from qa.marc.settings import InputSettings
from qa.rules.profile import load_profile
from tests.records import fixed, record


@cache
def checker(profile="auto", *packs):
    return Checker(load_profile(profile, packs), InputSettings(item_types=("942$c",)))


def findings(*lines, profile="auto", **leader):
    """A record without an 008 gets one that says nothing, so that only the fault in question is there."""
    if leader.get("format") != "unimarc" and not any("=008" in line for line in lines):
        lines = (fixed(p18="|" * 17), *lines)
    return checker(profile).verdict(record(*lines, **leader)).findings


def reported(*lines, **options):
    """The errors and warnings, as "severity rule tag"."""
    return [f"{f.severity} {f.rule} {f.tag}" for f in findings(*lines, **options) if f.severity != "info"]


def safely_mended(marc, profile="auto"):
    for _ in range(40):
        safe = next((finding for finding in checker(profile).verdict(marc).findings if finding.safe), None)
        if not safe:
            return marc
        marc = apply(marc, safe.edits)
    raise AssertionError(f"the safe fixes never end: {safe}")


def rda(content="", media="", carrier=""):
    """Lines for the codes, each with its term: rda("txt sti", "n", "nc")."""
    from qa.vocab.fields import rda_subfields

    return "\n".join(
        f"={tag}  \\\\" + "".join(f"${code}{value}" for code, value in rda_subfields(tag, key))
        for tag, keys in (("336", content), ("337", media), ("338", carrier))
        for key in keys.split()
    )


def isbd(*groups):
    """Lines for each "form. form : media" given."""
    lines = []
    for group in groups:
        forms, _, media = group.partition(" : ")
        lines.append("=336  \\\\" + "".join(f"$a{form}" for form in forms.split(". ")) + "$2isbdcontent")
        lines += [f"=337  \\\\$a{media}$2isbdmedia"] if media else []
    return "\n".join(lines)
