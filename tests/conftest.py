import gc
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

pytest_plugins = [f"tests.fixtures.{path.stem}" for path in sorted(Path(__file__).parent.glob("fixtures/[!_]*.py"))]


@pytest.fixture(autouse=True)
def no_settings_from_outside(monkeypatch):
    for name in [name for name in os.environ if name.startswith("AREA0_")]:
        monkeypatch.delenv(name)


@pytest.fixture(scope="session")
def shared():
    """The folder of other libraries' records and the standards, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "records").is_dir():
        pytest.skip("the folder of other libraries' records (../shared) is absent")
    return folder


@pytest.fixture
def area0(tmp_path):
    """Run the real command in a scratch folder."""

    def run(*arguments, stdin=None, env=None):
        done = subprocess.run(
            [sys.executable, "-m", "qa", *map(str, arguments)],
            cwd=tmp_path,
            input=stdin,
            env=os.environ | (env or {}),
            capture_output=True,
            check=False,
        )
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run


def pytest_collection_finish():
    """The collector would otherwise walk through every imported module, over and over."""
    gc.freeze()
    gc.set_threshold(50_000)
