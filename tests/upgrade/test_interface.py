"""Whatever a program could name in 0.1.0 is still there, and takes the same arguments."""

import inspect
import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASED = HERE / "released" / "interface.txt"


def items(text):
    return dict(re.findall(r"^([^(\n]+)(.*)", text, re.MULTILINE))


def signature(arguments):
    written = re.sub(r"^self\b(, /)?,?", "", arguments[1:-1]).replace("=", "=0")
    return inspect.signature(eval(f"lambda {written}: 0"))


def takes_the_calls_of(now, then):
    """The shortest call, the longest by position, and the longest by name."""
    now, then = signature(now), signature(then).parameters.values()
    single = [each for each in then if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    calls = [
        ([each for each in single if each.default is each.empty], inspect.Parameter.POSITIONAL_ONLY),
        (single, inspect.Parameter.POSITIONAL_OR_KEYWORD),
        (single, inspect.Parameter.POSITIONAL_ONLY),
    ]
    for given, last_by_position in calls:
        by_position = [each.name for each in given if each.kind <= last_by_position]
        by_name = {each.name: each.name for each in given if each.kind > last_by_position}
        try:
            bound = now.bind(*by_position, **by_name).arguments
        except TypeError:
            return False
        if any(name != value for name, value in bound.items() if isinstance(value, str)):
            return False
    return {each.kind for each in then if each not in single} <= {each.kind for each in now.parameters.values()}


@pytest.mark.parametrize(
    ("now", "kept"),
    [
        ("(a, b=, d=, *, c=, e=)", True),
        ("(a, b=, c=)", True),
        ("(a, d=, b=, *, c=)", False),
        ("(a, b, *, c=)", False),
        ("(a, *, b=, c=)", False),
        ("(z, b=, *, c=)", False),
        ("(a, b=)", False),
        ("(a, b=, *, c=, e)", False),
    ],
)
def test_what_counts_as_a_break(now, kept):
    assert takes_the_calls_of(now, "(a, b=, *, c=)") == kept


def test_names_arguments_flags_settings_rules_and_solr_fields_are_kept(tmp_path):
    command = [sys.executable, "-P", HERE / "interface.py", tmp_path / "today.txt", RELEASED]
    subprocess.run(command, env=os.environ | {"AIRFLOW_HOME": str(tmp_path)}, check=True)
    today = items((tmp_path / "today.txt").read_text())
    released = items(RELEASED.read_text())
    if not find_spec("airflow"):
        released = {name: arguments for name, arguments in released.items() if "qa.airflow" not in name}
    assert {name.split()[0] for name in released} == {"python", "command", "flag", "setting", "rule", "field"}
    broken = [f"{name} is gone" for name in released if name not in today] + [
        f"{name}{then} is now {today[name] or 'not callable'}"
        for name, then in released.items()
        if then and name in today and not (today[name] and takes_the_calls_of(today[name], then))
    ]
    assert not broken, "\n".join(broken)
