"""Operators for a library's own DAG, between its export and its indexer. They need no Solr and no store."""

import json
import logging
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from shutil import copyfile
from typing import Any

from airflow.sdk import BaseOperator, BaseOperatorLink, Context
from airflow.sdk.exceptions import AirflowFailException

from qa.airflow import options, reports
from qa.airflow.command import area0, log_warnings

log = logging.getLogger(__name__)

Named = str | PathLike[str]
Number = float | str
"""A string is a template."""


class ReportLink(BaseOperatorLink):
    name = "Quality report"

    def get_link(self, operator: BaseOperator, *, ti_key: Any) -> str:
        """Airflow asks when the task has ended, well or badly, and keeps the answer."""
        return str(getattr(operator, "report_address", ""))


class _ExportOperator(BaseOperator):
    template_fields: Sequence[str] = ("paths", "config", "profile")
    ui_color = "#dcebe4"

    def __init__(
        self,
        *,
        paths: Named | Sequence[Named],
        config: Named | None = None,
        profile: str | None = None,
        packs: Sequence[str] = (),
        lang: str | None = None,
        jobs: int | None = None,
        multiple_outputs: bool = True,
        **kwargs: Any,
    ) -> None:
        super().__init__(multiple_outputs=multiple_outputs, **kwargs)
        self.paths = paths
        self.config = config
        self.profile = profile
        self.packs = packs
        self.lang = lang
        self.jobs = jobs

    def _run(self, *arguments: object) -> dict[str, Any]:
        paths = [self.paths] if isinstance(self.paths, str | PathLike) else list(self.paths or ())
        if not paths or not all(paths):
            raise AirflowFailException(f"paths must name at least one export, but is {self.paths!r}.")
        given = {
            "AREA0_CONFIG": self.config,
            "AREA0_CHECK_PROFILE": self.profile,
            "AREA0_CHECK_PACKS": ",".join(self.packs),
            "AREA0_LANG": self.lang,
            "AREA0_JOBS": self.jobs,
        }
        return area0([*arguments, "--", *paths], {name: str(value) for name, value in given.items() if value}, log)


class Area0CheckOperator(_ExportOperator):
    """Check an export, and fail without retrying if it is truncated, empty or past a threshold.

    The counts go to XCom, and the report is written, whether or not a threshold is passed.

    :param paths: Exports in any format, or folders of them. (templated)
    :param min_records: The fewest records that could be indexed. (templated)
    :param max_error_percent: The greatest share of records with errors. (templated)
    :param max_unreadable_percent: The greatest share of entries that cannot be read. (templated)
    :param min_findable_percent: The least share whose own fields put them under the right filters. (templated)
    :param max_by_rule: The most records that may have a finding, by rule id. (templated)
    :param delta: The export holds only changes, so it may have no record to index.
    :param report_path: Also write the HTML report here. (templated)
    :param report_url: Link to this address, instead of the copy that Airflow shows. (templated)
    :param config: The settings file, if not area0.toml. (templated)
    :param profile: The rules' profile. (templated)
    :param packs: Rule packs to add.
    :param lang: The language of the report.
    :param jobs: Processes to use.
    """

    _THRESHOLDS = ("min_records", "max_error_percent", "max_unreadable_percent", "min_findable_percent", "max_by_rule")
    template_fields: Sequence[str] = (*_ExportOperator.template_fields, *_THRESHOLDS, "report_path", "report_url")
    operator_extra_links = (ReportLink(),)

    def __init__(
        self,
        *,
        min_records: Number | None = None,
        max_error_percent: Number | None = None,
        max_unreadable_percent: Number | None = None,
        min_findable_percent: Number | None = None,
        max_by_rule: Mapping[str, Number] | None = None,
        delta: bool = False,
        report_path: Named | None = None,
        report_url: str | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.min_records = min_records
        self.max_error_percent = max_error_percent
        self.max_unreadable_percent = max_unreadable_percent
        self.min_findable_percent = min_findable_percent
        self.max_by_rule = max_by_rule
        self.delta = delta
        self.report_path = report_path
        self.report_url = report_url
        self.report_address = ""

    def execute(self, context: Context) -> dict[str, Any]:
        instance = context["ti"]
        report = reports.path_for(instance.dag_id, instance.run_id, instance.task_id, instance.map_index)
        reports.prune(report.parent)
        limits = json.dumps({name: getattr(self, name) for name in self._THRESHOLDS})
        counts = self._run("step", "inspect", f"--report={report}", f"--thresholds={limits}", *["--delta"] * self.delta)
        if counts["report"]:
            self.report_address = self.report_url or reports.address_of(report)
            if self.report_path:
                counts["report"] = str(copyfile(report, _prepared(self.report_path)))
        log_warnings(counts, log)
        log.info("%s records: %s", counts["records"], counts["by_status"])
        if counts["breaches"]:
            # Airflow keeps nothing of a task that fails, and the counts matter most then.
            for key, value in ({"return_value": counts} | counts).items() if self.do_xcom_push else ():
                instance.xcom_push(key, value)
            raise AirflowFailException(" ".join(counts["breaches"]))
        return counts


class Area0EnrichOperator(_ExportOperator):
    """Write an export again, with the facets in a local field and the safe fixes made.

    The counts go to XCom, with the file's absolute name under `path`. The input is never changed.

    :param paths: Exports in any format, or folders of them. (templated)
    :param output_path: The file to write. Its extension picks the format. (templated)
    :param facet_field: The tag that takes the facet codes, or None for no facets.
    :param safe_fixes: Whether to make the safe fixes.
    :param fix: Rules whose fixes are also made, though they need judgement.
    :param skip: Rules whose safe fixes are left out.
    :param changes_path: List every change in this .csv file. (templated)
    :param config: The settings file, if not area0.toml. (templated)
    :param profile: The rules' profile. (templated)
    :param packs: Rule packs to add.
    :param lang: The language of the list of changes.
    :param jobs: Processes to use.
    """

    template_fields: Sequence[str] = (*_ExportOperator.template_fields, "output_path", "changes_path")

    def __init__(
        self,
        *,
        output_path: Named,
        facet_field: str | None = "987",
        safe_fixes: bool = True,
        fix: Sequence[str] = (),
        skip: Sequence[str] = (),
        changes_path: Named | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.output_path = output_path
        self.facet_field = facet_field
        self.safe_fixes = safe_fixes
        self.fix = fix
        self.skip = skip
        self.changes_path = changes_path

    def execute(self, context: Context) -> dict[str, Any]:
        output = _prepared(self.output_path)
        given = {
            "--output": output,
            "--facet-field": self.facet_field,
            "--fix": ",".join(self.fix),
            "--skip": ",".join(self.skip),
            "--report": self.changes_path and _prepared(self.changes_path),
        }
        flags = [f"{flag}={value}" for flag, value in given.items() if value]
        counts = self._run("enrich", "--json", "--no-undo", *flags, *([] if self.safe_fixes else ["--no-safe-fixes"]))
        for file in counts["files"]:
            if file["role"] == "too-long":  # the indexer would never look there
                raise AirflowFailException(
                    f"Records too long for {output.name} went to {file['path']}: {file['records']}. "
                    "Give output_path the extension .xml, which has no limit."
                )
            if file["role"] == "unreadable":
                log.warning("Unreadable records were left out, and are kept in %s: %s", file["path"], file["records"])
        log.info("%s read, %s changed, written to %s", counts["read"], counts["changed"], output)
        return counts | {"path": str(output)}


def _prepared(path: Named) -> Path:
    """As the command will understand it, and with its folder made."""
    whole = (options.folder() / path).absolute()
    whole.parent.mkdir(parents=True, exist_ok=True)
    return whole
