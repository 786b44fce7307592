"""856: the closest of a record's links, which is a hint that it is online."""

from qa.evidence.witness import Reading, Witness
from qa.evidence.witnesses import hints

READS = {"856": Reading(lambda field: hints.link_clue(field) or None, present="uadfg3", least=True)}

WITNESS = Witness("links", lambda *_: READS, lambda heard: hints.testify(heard.found[0][2], ()), order=40)
