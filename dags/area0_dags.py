"""The Airflow DAGs of area0: wiring only. Each task runs one step of the pipeline, and passes on numbers."""

from datetime import timedelta
from typing import Any

from airflow.sdk import DAG, Asset, Param, TriggerRule, get_current_context, task
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException

from qa.airflow import options
from qa.airflow.command import log_warnings
from qa.airflow.steps import log, step
from qa.errors import Area0Error

EXPORT = Asset("area0_export")
CATALOGUE = Asset("area0_catalogue")
REPORT = Asset("area0_report")
WARNINGS = Asset("area0_warnings")

COMMON: dict[str, Any] = {
    "catchup": False,
    "max_active_runs": 1,
    "tags": {"area0"},
    "default_args": {
        "owner": "area0",
        "retries": 2,
        "retry_delay": timedelta(seconds=options.retry_seconds()),
        "execution_timeout": timedelta(hours=6),
    },
}
FORCE = Param(False, type="boolean", title="Force", description="Publish even if a quality gate refuses.")


def launch() -> str:
    """Names this DAG run to the store. A manual run may have no logical date."""
    instance = get_current_context()["ti"]
    return f"--launch={instance.dag_id}/{instance.run_id}"


def advance(name: str) -> dict[str, Any]:
    return step(name, get_current_context()["ti"].xcom_pull("fetch")[0]["run"])


@task
def fetch(*flags: str) -> list[dict[str, int]]:
    """Fetch what tonight brings, and split it into chunks."""
    params = get_current_context()["params"]
    chosen = [f"--{name}" for name in ("delta", "force") if params.get(name)]
    size = f"--chunk-size={options.chunk_size()}"
    sources = filter(None, map(str.strip, params.get("sources") or ()))
    begun = step("begin", launch(), size, *flags, *chosen, "--", *sources)
    return [{"run": begun["run"], "chunk": chunk} for chunk in begun["chunks"]]


@task(multiple_outputs=False)
def check(run: int, chunk: int) -> dict[str, Any]:
    """Check the records of one chunk."""
    return step("check", run, chunk)


@task(multiple_outputs=False)
def gates() -> dict[str, Any]:
    """Merge the chunks and apply the quality gates."""
    return advance("merge")


@task(multiple_outputs=False)
def index() -> dict[str, Any]:
    """Bring the standby index to this run. If Solr stays away to the last try, the run goes on without it."""
    summary = advance("index")
    instance = get_current_context()["ti"]
    if summary.get("no_solr") and instance.try_number <= instance.max_tries:
        raise Area0Error(summary["no_solr"])
    return summary


@task(multiple_outputs=False, outlets=[CATALOGUE])
def publish() -> dict[str, Any]:
    """Commit the run and switch the index."""
    summary = advance("publish")
    if not summary["published"]:
        raise AirflowSkipException("The run is in the store, but there is no index to publish.")
    get_current_context()["outlet_events"][CATALOGUE].extra = summary
    return summary


@task(multiple_outputs=False, outlets=[REPORT], trigger_rule=TriggerRule.NONE_FAILED)
def report() -> dict[str, Any]:
    """Write the report and send the summary."""
    summary = advance("report")
    get_current_context()["outlet_events"][REPORT].extra = summary
    return summary


@task(outlets=[WARNINGS], retries=0)
def warnings(summary: Any) -> list[dict[str, str]]:
    """Show the reasons to doubt tonight's catalogue. Skipped on a night that has none."""
    if not summary["warnings"]:
        raise AirflowSkipException("The run gave no warnings.")
    log_warnings(summary, log)
    get_current_context()["outlet_events"][WARNINGS].extra = {key: summary[key] for key in ("run", "warnings")}
    return list(summary["warnings"])


@task(trigger_rule=TriggerRule.ONE_FAILED, retries=0)
def notify_failure() -> None:
    """Record the failure and send the notice. It then fails, or the DAG run would count as a success."""
    step("fail", launch())
    raise AirflowFailException("The run failed. The log of the first red task names the cause.")


def wire(*flags: str) -> None:
    reported = report()
    check.expand_kwargs(fetch(*flags)) >> gates() >> index() >> publish() >> reported >> notify_failure()
    warnings(reported)


with DAG(
    options.NIGHTLY,
    description="Check the catalogue's export, index it and publish it.",
    schedule=options.schedule(EXPORT),
    params={
        "sources": Param(
            [],
            type=["null", "array"],
            items={"type": "string"},
            title="Sources",
            description="Files, folders or addresses, one on each line. Empty takes those of area0.toml.",
        ),
        "delta": Param(
            options.delta(),
            type="boolean",
            title="Delta",
            description="Take the sources for a delta. Leave it off for the run to work out what tonight brings.",
        ),
        "force": FORCE,
    },
    **COMMON,
) as nightly:
    wire()

with DAG(
    options.REBUILD,
    description="Check the stored records again and build a new index from them.",
    schedule=None,
    params={"force": FORCE},
    **COMMON,
) as rebuild:
    wire("--rebuild")
