"""A small library's records, with its item types in 942 $c."""

from qa.enrich.checker import Checker
from qa.marc.settings import InputSettings
from qa.rules.profile import load_profile
from tests.records import fixed, leader, record
from tests.rules.judging import rda

KOHA = InputSettings(item_types=("942$c", "952$y"))
BOOK = (fixed(), r"=300  \\$a120 pages ;$c24 cm")
LEAF = (fixed(), r"=300  \\$a1 leaf ;$c24 cm")
VIDEO = (f"=LDR  {leader('g')}", fixed(p33="v"))
VIDEODISC = (*VIDEO, r"=007  vd\cvaizq", r"=300  \\$a1 videodisc (90 min.)")
AS_BOOK, AS_SHEET, AS_VIDEODISC = rda("txt", "n", "nc"), rda("txt", "n", "nb"), rda("tdi", "v", "vd")


def typed(*codes):
    return "\n".join(rf"=942  \\$c{code}" for code in codes)


def title(id, *lines):
    return record(f"=001  {id}", *lines, r"=245  00$aTides")


def titles(prefix, count, *lines):
    return [title(f"{prefix}{number}", *lines) for number in range(count)]


def holdings(*lines):
    return record(f"=LDR  {leader('x', ' ')}", "=001  h", *lines, r"=852  \\$bMAIN")


def checker(folder=None, profile="", settings=KOHA):
    if not profile:
        return Checker(load_profile(), settings)
    (folder / "ours.toml").write_text(profile, encoding="utf-8")
    return Checker(load_profile(folder / "ours.toml"), settings)
