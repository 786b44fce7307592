"""The shortcuts on a field's bytes equal the plain reading."""

from hypothesis import given, settings
from hypothesis import strategies as st

from qa.evidence.narrowing import essence, narrowed
from qa.evidence.panel import readings
from qa.evidence.witness import PLAIN
from qa.marc.encodings.names import UTF8
from qa.marc.lazy import decode_field

TAGS = {(tag, tuple(each.values())) for kind in "agjm" for tag, each in readings("marc21", kind, PLAIN).items()}
PIECES = ["\x1f" + code for code in "aabcehqvz02"] + ["1", "2", "7", "12", "04", " ", "p.", "é", "\n"]
bodies = st.builds(
    lambda start, pieces: (start + "".join(pieces)).encode(),
    st.sampled_from(["  \x1fa", "  \x1fa", " 0\x1fa", "  ", "  \x1fv", "x" * 22, "x" * 36]),
    st.lists(st.sampled_from(PIECES), max_size=4),
)


@settings(max_examples=15)
@given(st.lists(bodies, min_size=40, max_size=40))
def test_fields_with_one_essence_are_narrowed_alike_by_every_reading(found):
    for tag, readers in TAGS:
        if shortcut := essence(readers):
            known = {}
            for body in found:
                field = decode_field(tag, body, UTF8, "marc21")
                plainly = [narrowed(field, reading) for reading in readers]
                assert known.setdefault(shortcut(body), plainly) == plainly, (tag, body)


def test_books_that_differ_only_in_their_numbers_share_an_essence():
    shortcut = essence(readings("marc21", "a", PLAIN)["300"].values())
    assert shortcut(b"  \x1fa212 p. ;\x1fc23 cm") == shortcut(b"  \x1fa96 p. ;\x1fc28 cm") != shortcut(b"  \x1fa1 p.")
