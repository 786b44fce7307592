"""Compiled templates, kept in the user's cache folder. Compiling them takes longer than writing a report."""

from contextlib import suppress
from pathlib import Path
from pickle import UnpicklingError

import jinja2
from jinja2.bccache import Bucket, FileSystemBytecodeCache
from platformdirs import user_cache_path


def template_cache(module: str) -> FileSystemBytecodeCache | None:
    """None for a user without a home. A cache that cannot be read or written only costs time.

    Jinja compiles options such as `autoescape` into a template, and does not notice when they change. So name the
    `module` that sets them: any change to it, or another Jinja, makes what is kept stale.
    """
    with suppress(RuntimeError):
        if (folder := user_cache_path("area0")).is_absolute():
            return _Compiled(folder / "templates", jinja2.__version__ + Path(module).read_text(encoding="utf-8"))
    return None


class _Compiled(FileSystemBytecodeCache):
    def __init__(self, folder: Path, compiler: str) -> None:
        super().__init__(str(folder), "%s.cache")
        self._compiler = compiler

    def get_source_checksum(self, source: str) -> str:
        return super().get_source_checksum(self._compiler + source)

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(mode=0o700, parents=True, exist_ok=True)
            super().dump_bytecode(bucket)
