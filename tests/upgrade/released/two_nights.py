"""Run under 0.1.0, in an empty folder: a library's settings, two nights, and a waiver under each rule."""

import os
import subprocess
import sys
import time
from datetime import date
from pathlib import Path

from qa.demo.catalogue import export
from qa.marc.pymarc_bridge import to_pymarc
from qa.marc.record import Field, Record
from qa.store.store import Store

SETTINGS = """
jobs = 1
check = { profile = "ours.toml", packs = ["shelf"] }
source = { locations = ["changes"], pattern = "*.mrc", settle_seconds = 0 }
store = { group_field = "952$a", group_label = "Branch" }
enrich = { safe_fixes = true, facet_field = "987" }
solr = { name = "biblio", heap = "512m" }
"""
PROFILE = """
extends = "auto"
rules = { online-without-link = "off", source-missing = "error" }
aliases = { "libro de bolsillo" = "volume" }
"""


def film(id, *more):
    """Its 337 is wrong, and it has fields that 0.1.0 does not read."""
    fields = [
        ("245", "a", f"Harbour lights {id}"),
        ("300", "a", "1 videodisc (90 min.)", "c", "12 cm"),
        ("336", "a", "two-dimensional moving image", "b", "tdi", "2", "rdacontent"),
        ("337", "a", "audio", "b", "s", "2", "rdamedia"),
        ("338", "a", "videodisc", "b", "vd", "2", "rdacarrier"),
        ("347", "a", "video file", "b", "Blu-ray"),
        ("538", "a", "Blu-ray, region B."),
        ("655", "a", "Feature films.", "2", "lcgft"),
        ("952", "a", "Central", "y", "DVD"),
        *more,
    ]
    coded = {"001": id, "007": "vd csaizq", "008": "200101s2020    sp 090            vlspa d"}
    return Record(
        "00000ngm a2200000 i 4500",
        [Field(tag, data=data) for tag, data in coded.items()]
        + [Field(tag, "  ", tuple(zip(rest[::2], rest[1::2], strict=True))) for tag, *rest in sorted(fields)],
    )


def write(name, content, days_ago):
    (path := Path(name)).parent.mkdir(exist_ok=True)
    path.write_bytes(content)
    os.utime(path, (round(time.time()) - days_ago * 86_400,) * 2)


def marc(records):
    return b"".join(to_pymarc(record).as_marc() for record in records)


def run(*arguments):
    return subprocess.run([sys.executable, "-m", "qa", "run", *arguments], stdout=subprocess.PIPE, check=True).stdout


Path("area0.toml").write_text(SETTINGS)
Path("ours.toml").write_text(PROFILE)
damaged = b"00040nam a22xxxxx i 4500not a record at\x1d"
write("full.mrc", damaged + marc([*export(8), *(film(f"film-{n}") for n in range(1, 6))]), 2)
run("full.mrc")
before = {marc([record]) for record in export(8)}
write("changes/monday.mrc", marc(record for record in export(9) if marc([record]) not in before), 1)
write("changes/monday.del", b"film-5\n", 1)
Path("last-run.json").write_bytes(run("--delta", "--json"))

store = Store(Path("area0-data"))
chosen = "SELECT min(id) AS id, rule FROM findings WHERE id NOT LIKE 'film%' GROUP BY rule"
for row in store.snapshot().query(
    f"{chosen} UNION SELECT id, rule FROM findings WHERE id BETWEEN 'film-1' AND 'film-3'"
):
    store.waive(row["id"], row["rule"], "Checked against the item", date(2999, 1, 1), "cataloguing")
