"""`area0 airflow`: run the DAGs on this machine, or find them for an Airflow that you have."""

import signal
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from qa.cli.options import Data
from qa.language import Text, spoken

app = typer.Typer()
airflow = typer.Typer(no_args_is_help=True, help="Run the nightly job under Airflow.")
app.add_typer(airflow, name="airflow")


@airflow.command()
def start(
    data: Data = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port of Airflow's interface.")] = 8080,
    schedule: Annotated[
        str | None, typer.Option(metavar="CRON", help="When the nightly DAG runs.", show_default="0 2 * * *")
    ] = None,
    example: Annotated[bool, typer.Option("--example", help="Also load the example of a library's own DAG.")] = False,
) -> None:
    """Run Airflow on 127.0.0.1 with area0's DAGs and dashboards, until Ctrl-C."""
    from qa.airflow.local import LocalAirflow
    from qa.settings.load import load_settings

    settings = load_settings(data=data)
    variables = {"AIRFLOW__AREA0__FOLDER": str(Path.cwd()), "AREA0_DATA": str(settings.data.resolve())}
    if schedule is None and not (settings.source.locations or settings.source.deltas):
        typer.echo(
            spoken(Text("source.locations is not set, so the nightly DAG runs only when you trigger it.")), err=True
        )
        schedule = ""
    if schedule is not None:
        variables["AIRFLOW__AREA0__SCHEDULE"] = schedule
    local = LocalAirflow(settings.data / "airflow", port, variables, example=example)
    for ending in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(ending) != signal.SIG_IGN:  # as under nohup
            signal.signal(ending, signal.default_int_handler)
    typer.echo(spoken(Text("Starting Airflow in {home}").format(home=local.home)), err=True)
    with suppress(KeyboardInterrupt), local.running():
        print(local.login.say(settings.lang), flush=True)
        while True:
            local.check_services()
            time.sleep(1)


@airflow.command()
def dags(example: Annotated[bool, typer.Option("--example", help="That of the example DAG.")] = False) -> None:
    """Print the folder that holds the DAGs."""
    from qa.airflow.local import EXAMPLES
    from qa.resources import bundled

    print(EXAMPLES if example else bundled("dags"))
