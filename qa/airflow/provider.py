"""What Airflow learns through the `apache_airflow_provider` entry point. It must not import Airflow."""

from typing import Any

NIGHTLY = "area0_nightly"
REBUILD = "area0_rebuild"
PREFIX = "/area0"

OPTIONS = {
    "folder": ("", "string", "The folder that holds area0.toml, in which the steps run. Empty is AIRFLOW_HOME."),
    "schedule": ("0 2 * * *", "string", "When the nightly DAG runs, in cron's notation. Empty is never by the clock."),
    "delta": ("False", "boolean", "Take every export for a delta. With source.deltas set, leave it off."),
    "chunk_size": ("50000", "integer", "The records of one check task."),
    "retry_seconds": ("300", "integer", "The wait before a failed task is tried again."),
    "reports": ("area0-reports", "string", "Where Area0CheckOperator keeps its reports, within `folder` if relative."),
    "report_days": ("90", "integer", "How long those reports are kept. 0 is for ever."),
}


def get_provider_info() -> dict[str, Any]:
    options = {
        name: {"default": default, "type": kind, "description": description, "example": None, "version_added": None}
        for name, (default, kind, description) in OPTIONS.items()
    }
    return {
        "package-name": "area0",
        "name": "area0",
        "description": "Catalogue quality assurance for search indexing.",
        "operators": [{"integration-name": "area0", "python-modules": ["qa.airflow.operators"]}],
        "extra-links": ["qa.airflow.operators.ReportLink"],
        "connection-types": [
            {
                "connection-type": "solr",
                "hook-class-name": "qa.airflow.hook.SolrHook",
                "hook-name": "Solr",
                "ui-field-behaviour": {
                    "hidden-fields": ["extra"],
                    "relabeling": {"host": "Address", "schema": "Core or alias", "login": "User"},
                    "placeholders": {"host": "https://solr.example.org:8983/solr", "schema": "catalogue"},
                },
            }
        ],
        "config": {"area0": {"description": "The DAGs and dashboards of area0.", "options": options}},
    }
