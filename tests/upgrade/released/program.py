"""A library's program, written against the manual of 0.1.0. It runs in the library's folder and prints JSON."""

import json
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pysolr
import requests

import qa
from qa.store.store import Store
from qa.vocab.parsing import parse_statement

DATA = Path("area0-data")
TABLES = ("records", "findings", "patterns", "verdicts", "fixed", "set_aside")
SEARCHES = (
    "size=100",
    "q=falla&content_form=music&media_type=audio",
    "q=quijote&field=title&sort=oldest",
    "q=qijote&spelling=similar",
    "q=cervantes&field=author&sort=title&lang=es",
    "format=book&language=spa&sort=author&page=2&size=5",
)
PAGES = (
    *("/", "/?q=amor&content_form=music", "/record?id=sample0110", "/openapi.json"),
    *(f"/dashboard/{page}" for page in ("", "patterns", "records", "records?findings=waived", "runs", "waivers")),
    *(f"/dashboard/breakdown/{by}" for by in ("rule", "material", "source", "year", "group", "type", "vocabulary")),
    *(f"/dashboard/{file}" for file in ("worklist.txt", "worklist.xlsx", "safe-fixes.mrc", "report.html")),
    *(f"/dashboard/{page}" for page in ("record?id=film-1", "record?id=film-1&lang=es", "set-aside/unreadable")),
)
BY_STATUS = """
SET VARIABLE layers = (
    SELECT list_transform(json_extract(content, '$.runs.' || (content->>'current') || '.layers')::INT[],
                          lambda n: printf('area0-data/runs/%06d', n))
    FROM read_text('area0-data/manifest.json'));
SELECT status, count(*)
FROM read_parquet(list_transform(getvariable('layers'), lambda layer: layer || '/records.parquet')) records
ANTI JOIN read_parquet(list_transform(getvariable('layers'), lambda layer: layer || '/replaced.parquet')) replaced
USING (key)
GROUP BY status"""
AREA0 = [sys.executable, "-m", "qa"]


def area0(*arguments):
    return subprocess.run([*AREA0, *arguments], stdout=subprocess.PIPE, text=True, check=False).stdout


def checked():
    unreadable, results = [], {}
    for record in qa.read("full.mrc", on_unreadable=unreadable.append):
        result = qa.check(record, profile="ours.toml", packs=["shelf"])
        results[result.id] = result.to_dict("es") | {
            "pairs": [f"{part.content_form} : {part.media_type}" for part in result.verdict.facets.parts],
            "said": {each.rule: [each.message, each.fix] for each in result.findings},
        }
    statement = parse_statement("Musica (notada, visual): sin mediacion", "es")
    return {
        "film": results["film-1"],
        "shelf": {id: each["said"].get("shelf-mark-missing") for id, each in results.items()},
        "unreadable": [[len(each.data), each.truncated] for each in unreadable],
        "statement": [statement.corrected, statement.statement.write("en", edition=2009)],
        "csv": area0("check", "full.mrc", "--format", "csv", "--pack", "shelf").splitlines()[0].split(","),
    }


def stored():
    snapshot = Store(DATA).snapshot()
    return {
        "columns": {table: [row["column_name"] for row in snapshot.query(f"DESCRIBE {table}")] for table in TABLES},
        "records": snapshot.query("SELECT id, title, status, local_group, run FROM records ORDER BY id"),
        "findings": snapshot.query("SELECT id, rule, severity, first_seen, waived FROM findings ORDER BY ALL"),
        "by_status": dict(duckdb.connect().execute(BY_STATUS).fetchall()),
        "film": [field.tag for field in snapshot.get("film-1")[0].all_fields()],
        "waivers": json.loads(area0("waivers", "list", "--json")),
    }


@contextmanager
def site():
    with subprocess.Popen([*AREA0, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            yield next(line.split()[-1].rstrip("/") for line in server.stderr if line.startswith("Search:"))
        finally:
            server.terminate()


def served():
    with site() as address:
        solr = pysolr.Solr(f"http://127.0.0.1:{int((DATA / 'solr' / 'solr.port').read_text())}/solr/biblio")
        return {
            "searches": {query: requests.get(f"{address}/api/search?{query}").json() for query in SEARCHES},
            "pages": {page: requests.get(address + page).status_code for page in PAGES},
            "worklist": requests.get(f"{address}/dashboard/worklist.csv").text.splitlines()[0].split(","),
            "recordings": solr.search("content_form:music AND media_type:audio").hits,
        }


print(json.dumps({"checked": checked(), "stored": stored(), "served": served()}))
