"""Which edition of the configset the live index has. After an upgrade it is the earlier one until a run ends."""

import time

import msgspec
import pysolr

from qa.solr.configset import EDITION

_TRUSTED_SECONDS = 10
_current_until: dict[str, float] = {}


class _Marker(msgspec.Struct):
    edition: int = 1


def edition_of(solr: pysolr.Solr) -> int:
    """The index's own marker is asked, since a library may have put a new configset under an old index."""
    if time.monotonic() < _current_until.get(solr.url, 0):
        return EDITION
    markers = solr.search('id:"area0:marker"', search_handler="marker").docs
    try:
        edition = msgspec.json.decode(markers[0]["index_state"], type=_Marker).edition
    except (LookupError, msgspec.DecodeError):
        return 1
    if edition == EDITION:
        _current_until[solr.url] = time.monotonic() + _TRUSTED_SECONDS
    return edition
