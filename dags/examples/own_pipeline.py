"""area0 inside a library's own Airflow DAG. Put your own tasks in place of `export` and `index`."""

from pathlib import Path

from airflow.sdk import DAG, Param, task

from qa.airflow import options
from qa.airflow.operators import Area0CheckOperator, Area0EnrichOperator


@task
def export(folder: str) -> str:
    """Writes the sample catalogue, where yours would fetch the ILS's export."""
    from qa.demo import catalogue
    from qa.marc.writer import Writer

    Path(folder).mkdir(parents=True, exist_ok=True)
    with Writer(path := Path(folder, "export.mrc")) as writer:
        for record in catalogue.export(catalogue.NIGHTS):
            writer.write(record)
    return str(path)


@task
def index(path: str) -> int:
    """Counts the records that have facets, where yours would call traject or SolrMarc."""
    from pymarc import MARCReader

    with Path(path).open("rb") as file:
        return sum(1 for record in MARCReader(file) if record and record.get_fields("987"))


with DAG(
    "area0_example",
    description="An export is checked and given facets on its way to the library's own indexer.",
    schedule=None,
    params={
        "folder": Param(str(options.folder() / "area0-example"), type="string"),
        "max_error_percent": Param(20, type="number", minimum=0, maximum=100),
    },
    max_active_runs=1,
    tags={"example"},
) as example:
    exported = export("{{ params.folder }}")
    check = Area0CheckOperator(
        task_id="check",
        paths=exported,
        min_records=100,
        max_error_percent="{{ params.max_error_percent }}",
        max_unreadable_percent=0,
    )
    enrich = Area0EnrichOperator(task_id="enrich", paths=exported, output_path="{{ params.folder }}/for-the-opac.mrc")
    check >> enrich
    index(enrich.output["path"])  # type: ignore[index]
