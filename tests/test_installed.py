"""area0 outside the checkout: in a clean environment, run by a user who is not root.

By default this tries the wheel on one Python. `make installed` names others in TEST_PYTHONS; each is then also tried
from a git URL with the airflow extra, fetching Solr's jars for itself.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from qa.solr import runtime
from tests.fixtures.solr import need_runtime
from tests.services import missing

pytestmark = pytest.mark.solr

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = os.environ.get("TEST_PYTHONS", "").split()
WAYS = [(python, way) for python in PYTHONS for way in ("wheel", "git")] or [("", "wheel")]
AS_USER = {"user": "nobody", "extra_groups": []} if os.geteuid() == 0 else {}
LOAD_AIRFLOW = """
import sys
from airflow.dag_processing.dagbag import DagBag
from airflow.plugins_manager import get_plugin_info
bag = DagBag(sys.argv[1])
plugins = [plugin["name"] for plugin in get_plugin_info(["name"]) if "area0" in plugin["name"]]
print(len(bag.dags), bag.import_errors, plugins)
"""


def uv(*arguments):
    program = shutil.which("uv", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    subprocess.run([program or missing("uv is not installed"), "--quiet", *map(str, arguments)], check=True)


def a_python_for_the_user():
    """Root's own Python may be in a folder that no one else can enter."""
    for python in (os.path.realpath(sys.executable), "/usr/bin/python3"):
        try:
            subprocess.run([python, "-c", "import tomllib"], check=True, cwd="/", **AS_USER)
        except (OSError, subprocess.CalledProcessError):
            continue
        return python
    return missing("no Python 3.11 or later that an ordinary user can run")


@pytest.fixture
def place():
    with tempfile.TemporaryDirectory(prefix="area0-installed-") as name:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "home" / "cache").mkdir(parents=True)
        for each in (folder / "home", folder / "home" / "cache") if AS_USER else ():
            shutil.chown(each, AS_USER["user"])
        yield folder


@pytest.mark.parametrize(("python", "way"), WAYS)
def test_the_demo_and_a_run_work_once_installed(place, python, way):
    need_runtime()
    home, environment = place / "home", place / "environment"
    uv("venv", "--python", python or a_python_for_the_user(), environment)
    if way == "wheel":
        uv("build", "--wheel", "--out-dir", place, ROOT)
        [wanted] = place.glob("*.whl")
        shutil.copytree(runtime.jars(), home / "cache" / "area0" / runtime.jars().name)
    else:
        wanted = f"area0[airflow] @ git+{ROOT.as_uri()}"
    uv("pip", "install", "--compile-bytecode", "--link-mode", "copy", "--python", environment, wanted)
    own = {"HOME": str(home), "XDG_CACHE_HOME": str(home / "cache"), "MAVEN_OPTS": f"-Duser.home={home}"}

    def run(program, *arguments):
        command = [environment / "bin" / program, *arguments]
        done = subprocess.run(command, cwd=home, env=os.environ | own, capture_output=True, text=True, **AS_USER)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    assert "published 201 records" in run("area0", "demo")
    try:
        summary = json.loads(run("area0", "run", "area0-demo/exports/night-01.mrc", "--pack", "isbd-a", "--json"))
    finally:
        run("area0", "solr", "stop")
    assert (summary["accepted"], summary["published"]) == (180, True)
    assert "Utilisation" in run("area0", "--lang", "fr", "--help")
    run("area0", "init", "--preset", "koha")

    [package] = environment.glob("lib/*/site-packages/qa")
    assert (package / "py.typed").is_file()
    assert (package.parent / "airflow").exists() == (way == "git")
    if way == "git":
        loaded = run("python", "-c", LOAD_AIRFLOW, run("area0", "airflow", "dags").strip())
        assert loaded.splitlines()[-1] == "2 {} ['area0']"
