from datetime import date, datetime

import pytest

from qa.sources.names import read_name
from qa.store.deletions import matched

WRITTEN = datetime(2026, 12, 6, 3).astimezone().timestamp()
FIFTH = date(2026, 12, 5)


@pytest.mark.parametrize(
    ("name", "day", "part", "parts"),
    [
        ("delta-20261205.mrc", FIFTH, None, None),
        ("koha_2026-12-05T01-30-00.mrc.gz", FIFTH, None, None),
        ("bajas 05-12-2026.csv", FIFTH, None, None),
        ("bibs.12052026.out", FIFTH, None, None),
        ("d261205.mrc", FIFTH, None, None),
        ("2026-12-05/changes.mrc", FIFTH, None, None),
        ("20261201-20261205.mrc", FIFTH, None, None),
        ("publish_2026120501_8712345670001234_new_3.tar.gz", FIFTH, 3, None),
        ("job-204811.mrc", None, None, None),
        ("tue-07of12.mrc", None, 7, 12),
        ("catalogo_20261205_parte 2 de 3.mrc", FIFTH, 2, 3),
        ("all.part04.xml", None, 4, None),
        ("marc21.mrc", None, None, None),
    ],
)
def test_a_name_gives_its_day_and_its_part(name, day, part, parts):
    said = read_name(name, WRITTEN)
    assert (said.day, said.part, said.parts) == (day, part, parts)


@pytest.mark.parametrize(
    ("listed", "known", "meant"),
    [
        ("b1000001x", [".b1000001x"], ".b1000001x"),
        ("B1000001X", [".b1000001x"], ".b1000001x"),
        ("123", ["000123", "001230"], "000123"),
        ("123", ["000123", "0123"], None),
        ("1,234,567", ["001234567"], "001234567"),
        ('="000123"', ["000123"], "000123"),
        ("123.0", ["123"], "123"),
        ("123", ["(AAA)123"], "(AAA)123"),
        ("123", ["(AAA)123", "(BBB)123"], None),
        ("991001234567890000", ["991001234567890123"], "991001234567890123"),
        ("991001234567890000", ["991001234567890123", "991001234567890321"], None),
        ("9.91001E+17", ["991001234567890123"], None),
    ],
)
def test_a_mangled_id_means_a_record_only_if_it_can_mean_no_other(listed, known, meant):
    assert matched([listed], known).get(listed) == meant
