"""Run by test_dags.py. Prints what it finds, as JSON."""

import json
import os
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

from airflow.sdk import DAG
from airflow.sdk.exceptions import AirflowFailException

from qa.airflow import options, reports
from qa.airflow.operators import Area0CheckOperator, Area0EnrichOperator
from qa.resources import bundled


def parsing():
    files = bundled("dags").rglob("*.py")
    dags = [each for file in files for each in runpy.run_path(str(file)).values() if isinstance(each, DAG)]
    loaded = [name for name in ("qa.settings", "qa.pipeline", "duckdb", "pysolr") if name in sys.modules]
    os.environ["AIRFLOW__AREA0__SCHEDULE"] = "every night"
    return {
        "dags": {dag.dag_id: [dag.max_active_runs, sorted(dag.params), type(dag.timetable).__name__] for dag in dags},
        "loaded": loaded,
        "misspelt": failure(ValueError, options.schedule, None),
    }


def operating():
    pushed = {}
    instance = SimpleNamespace(dag_id="theirs", run_id="a/b", task_id="t", map_index=-1, xcom_push=pushed.__setitem__)
    common = {"task_id": "t", "config": "theirs.toml"}
    check = Area0CheckOperator(paths="export.mrc", max_error_percent="10", report_path="out/report.html", **common)
    enrich = Area0EnrichOperator(paths=[Path("long.mrk")], output_path="out/opac.mrc", **common)
    breach = failure(AirflowFailException, check.execute, {"ti": instance})
    link = check.operator_extra_links[0].get_link(check, ti_key=instance)
    route = link.partition("/area0")[2]
    routes = route, route.replace("theirs", ".."), "/reports/theirs/area0.toml"
    return {
        "breach": breach,
        "pushed": pushed,
        "link": link,
        "routes": [found and str(found) for found in map(reports.named_by, routes)],
        "too long": failure(AirflowFailException, enrich.execute, {"ti": instance}),
    }


def connecting():
    from qa.airflow.connections import variables
    from qa.airflow.hook import SolrHook
    from qa.settings.load import load_settings

    given = {step: variables(step) for step in ("begin", "check", "index")}
    os.environ.update(given["begin"], AREA0_CONFIG="")
    load_settings()
    return {"variables": given, "hits": SolrHook("area0_searched").get_conn().search("*:*").hits}


def failure(kind, function, *arguments):
    try:
        function(*arguments)
    except kind as error:
        return str(error)
    return "no failure"


print(json.dumps(parsing() | operating() | connecting()))
