"""How the terms correspond to MARC 21's Leader/06 and 007."""

from functools import cache, lru_cache

from qa.vocab.tables import table
from qa.vocab.terms import keys


@cache
def leader_types(content: str) -> str:
    """The Leader/06 values that an RDA content type suits, such as "at" for text."""
    return next((types for types, codes in table("marc21")["contents_by_leader"].items() if content in codes), "")


@cache
def contents_of_leader(leader_type: str) -> tuple[str, ...]:
    return tuple(code for code in keys("content") if leader_type in tuple(leader_types(code)))


def form_leader_types(form: str) -> str:
    """The Leader/06 values whose records always carry this Area 0 form, by the BNE's policy."""
    return str(table("marc21")["leader_by_form"].get(form, ""))


def categories(media: str) -> str:
    """The 007/00 values that the Library of Congress pairs with an RDA media type."""
    return str(table("marc21")["categories_by_media"].get(media, ""))


def carrier_of_007(data: str) -> str:
    """The carrier that 007/00-01 imply, or "". The letters often differ: `co` is `cd`."""
    carriers = table("marc21")["carriers_by_007"].get(data[:1], {})
    return str(carriers.get(data[1:2]) or carriers.get("*", ""))


@lru_cache(maxsize=256)
def media_of_carrier(carrier: str) -> str:
    """The media type under which RDA lists a carrier. Film carriers start with m, but are projected."""
    return "g" if carrier.startswith("m") else carrier[:1]


@cache
def carriers_of(media: str) -> tuple[str, ...]:
    return tuple(carrier for carrier in keys("carrier") if media_of_carrier(carrier) == media)
