"""A digest of all that decides a verdict, besides the record."""

import inspect
from hashlib import blake2b
from pathlib import Path

from qa.evidence.panel import plug_in
from qa.rules import registry
from qa.rules.profile import Profile

_PACKAGE = Path(__file__).resolve().parents[1]
_DECIDING = ("vocab", "evidence", "rules", "enrich")


def fingerprint(profile: Profile) -> str:
    """From the profile, the code and data of the checks, and the source of a library's own rules and witnesses."""
    files = [path for name in _DECIDING for path in sorted((_PACKAGE / name).rglob("*"))]
    tests: list[object] = [rule.test for name in profile.packs for rule in registry.pack(name).rules]
    tests += (plug_in(name).testify for name in profile.witnesses)
    files += sorted({Path(source) for test in tests if (source := getattr(inspect.getmodule(test), "__file__", ""))})
    files.append(_PACKAGE / "locale" / "es.po")  # a verdict holds its Spanish
    digest = blake2b(repr(profile).encode(), digest_size=8)
    for path in files:
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.read_bytes())
    return digest.hexdigest()
