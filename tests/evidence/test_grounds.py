"""What a waiver rests on stays as version 0.1.0 computed it."""

import pytest

from tests.records import fixed, record
from tests.rules.judging import checker

DISC = ("=007  vd cvaizq", fixed(p33="v"), r"=300  \\$a1 videodisc")
PLAYER = (fixed(p23="q"), r"=300  \\$a1 audio media player", r"=338  \\$aother$bsz$2rdacarrier")
BOOK = ("=006  m     o  d", fixed(), r"=040  \\$bspa", r"=300  \\$a47 p., music", "=856  41$uhttps://example.org")


@pytest.mark.parametrize(
    ("kind", "lines", "digest"),
    [("g", DISC, "fa8bd4163fd051a1"), ("i", PLAYER, "602dea635fd1ee51"), ("a", BOOK, "7f6ab045898254bf")],
)
def test_the_digest_is_the_released_one_whatever_the_newer_witnesses_read(kind, lines, digest):
    newer = (r"=250  \\$aLarge print ed.", r"=347  \\$bBlu-ray", r"=753  \\$aXbox One")
    assert checker().verdict(record(*lines, kind=kind)).evidence == digest
    assert checker().verdict(record(*lines, *newer, kind=kind)).evidence == digest
    assert checker().verdict(record(*lines, r"=337  \\$bh$2rdamedia", kind=kind)).evidence != digest
