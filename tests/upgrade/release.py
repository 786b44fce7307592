"""A library's folder as 0.1.0 leaves it. `python -m tests.upgrade.release` records it, for want of the history.

The programs in released/ stand for a library's own, so they are never changed to suit a later area0.
"""

import lzma
import os
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from qa.solr import runtime
from tests.fixtures.solr import solr_at

COMMIT = "314d3bb"
HERE = Path(__file__).parent
RELEASED = HERE / "released"
RECORDING = RELEASED / "library.tar.xz"
_RECORDED_AT = b"/srv/library"


def unpack(into):
    """Whether the repository's history has the release."""
    try:
        done = subprocess.run(["git", "archive", COMMIT], cwd=HERE.parents[1], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    into.mkdir()
    subprocess.run(["tar", "-xf", "-"], input=done.stdout, cwd=into, check=True)
    return True


def python(*arguments, folder, code=None):
    """With the library's rule pack installed. `code` stands before today's area0."""
    variables = {name: value for name, value in os.environ.items() if not name.startswith("AREA0_")}
    variables["PYTHONPATH"] = os.pathsep.join(str(path) for path in (code, RELEASED) if path)
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=variables, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def start_its_solr(folder):
    """The same Solr as today's, less ICU. Left to itself, 0.1.0 would download it all again."""
    (jars := folder.with_name("solr-released")).mkdir()
    for jar in runtime.jars().glob("*.jar"):
        if "icu" not in jar.name:
            (jars / jar.name).symlink_to(jar)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runtime, "jars", lambda: jars)
        return solr_at(folder / "area0-data" / "solr")


def live_two_nights(folder, code):
    python(RELEASED / "two_nights.py", folder=folder, code=code)
    (folder / "seen.json").write_text(python(RELEASED / "program.py", folder=folder, code=code))


def replay(folder):
    folder.mkdir()
    subprocess.run(["tar", "-xf", "-"], input=lzma.decompress(RECORDING.read_bytes()), cwd=folder, check=True)
    _replace(folder, _RECORDED_AT, bytes(folder.resolve()))


def _replace(folder, old, new):
    """The store knows a drop folder by its path."""
    for path in (folder / "area0-data" / "manifest.json", folder / "last-run.json"):
        path.write_bytes(path.read_bytes().replace(old, new))


def _kept(entry):
    passing = {"logs", "tlog", "locks", "solr.pid", "solr.port", "report.html"} & set(Path(entry.name).parts)
    entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
    return None if passing else entry


def record(scratch):
    code, folder = scratch / "code", scratch / "library"
    if not unpack(code):
        sys.exit(f"The repository has no commit {COMMIT}.")
    solr = start_its_solr(folder)
    try:
        live_two_nights(folder, code)
    finally:
        solr.stop()
    _replace(folder, bytes(folder.resolve()), _RECORDED_AT)
    with tarfile.open(RECORDING, "w:xz") as archive:
        archive.add(folder, ".", filter=_kept)
    os.environ["AIRFLOW_HOME"] = str(scratch)
    python("-P", HERE / "interface.py", RELEASED / "interface.txt", folder=scratch, code=code)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        record(Path(temporary))
