"""Inference measured against what cataloguers recorded."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from qa.evidence.clues import Clues, clues_of
from qa.evidence.evidence import Evidence
from qa.evidence.gather import evidence_from
from qa.evidence.materials import MATERIALS
from qa.evidence.model import ASPECTS, CONFIDENCES, Aspect, Confidence
from qa.evidence.witness import PLAIN, Local
from qa.marc.identity import BIBLIOGRAPHIC, Identity
from qa.marc.record import Entry, Record, Unreadable
from qa.vocab.terms import says_nothing

_EXAMPLES = 3
_DISAGREEMENTS = 10


class Disagreement(NamedTuple):
    material: str
    aspect: Aspect
    recorded: tuple[str, ...]
    inferred: tuple[str, ...]


class _Trial(NamedTuple):
    """A record agrees if, for each aspect that it records, a value is inferred and it is among the recorded."""

    material: str
    confidence: Confidence
    compared: tuple[Aspect, ...]
    disagreements: tuple[Disagreement, ...]


class Agreement(NamedTuple):
    records: int
    agree: int

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"agreement": round(self.agree / self.records, 4) if self.records else None}


@dataclass
class Evaluation:
    """`unrecorded` counts, by confidence, the records with nothing to compare: those that enrichment would fill."""

    read: int = 0
    unreadable: int = 0
    set_aside: int = 0
    unrecorded: Counter[Confidence] = field(default_factory=Counter)
    trials: Counter[_Trial] = field(default_factory=Counter)
    examples: dict[Disagreement, list[str]] = field(default_factory=dict)

    def _agreement(self, counted: Callable[[_Trial], bool], aspect: Aspect | None = None) -> Agreement:
        trials = [(trial, count) for trial, count in self.trials.items() if counted(trial)]
        agreeing = (n for trial, n in trials if not any(aspect in (None, d.aspect) for d in trial.disagreements))
        return Agreement(sum(count for _, count in trials), sum(agreeing))

    def agreement(self, material: str = "", confidence: str = "") -> Agreement:
        return self._agreement(lambda trial: material in ("", trial.material) and confidence in ("", trial.confidence))

    def agreement_on(self, aspect: Aspect) -> Agreement:
        return self._agreement(lambda trial: aspect in trial.compared, aspect)

    @property
    def materials(self) -> list[str]:
        return [material for material in MATERIALS if self.agreement(material).records]

    def commonest_disagreements(self) -> list[tuple[Disagreement, int]]:
        counts: Counter[Disagreement] = Counter()
        for trial, count in self.trials.items():
            counts.update(dict.fromkeys(trial.disagreements, count))
        return counts.most_common(_DISAGREEMENTS)

    def to_dict(self) -> dict[str, Any]:
        def broken_down(material: str) -> dict[str, Any]:
            levels = {level: self.agreement(material, level).to_dict() for level in CONFIDENCES}
            return self.agreement(material).to_dict() | {"by_confidence": levels}

        return {
            "read": self.read,
            "unreadable": self.unreadable,
            "set_aside": self.set_aside,
            "unrecorded": {level: self.unrecorded[level] for level in CONFIDENCES},
            **broken_down(""),
            "by_material": {material: broken_down(material) for material in self.materials},
            "by_aspect": {aspect: self.agreement_on(aspect).to_dict() for aspect in ASPECTS},
            "disagreements": [
                disagreement._asdict() | {"records": count, "examples": self.examples[disagreement]}
                for disagreement, count in self.commonest_disagreements()
            ],
        }


def _trial(evidence: Evidence) -> _Trial:
    compared, disagreements = [], []
    for aspect in ASPECTS:
        recorded = tuple(sorted(c for c in evidence.recorded_codes(aspect) if not says_nothing(aspect, c)))
        inferred = evidence.inferred.codes(aspect)
        if recorded:
            compared.append(aspect)
            if not inferred or not set(inferred) <= set(recorded):
                disagreements.append(Disagreement(evidence.material, aspect, recorded, inferred))
    return _Trial(evidence.material, evidence.inferred.confidence, tuple(compared), tuple(disagreements))


def agrees(evidence: Evidence) -> bool | None:
    """Whether inference gives what the record states. None if it states nothing."""
    trial = _trial(evidence)
    return not trial.disagreements if trial.compared else None


def evaluate_entries(
    entries: Iterable[Entry], identity: Identity, aliases: Mapping[str, str], local: Local = PLAIN
) -> Evaluation:
    @lru_cache(maxsize=8192)
    def trial_on(clues: Clues) -> _Trial:
        return _trial(evidence_from(clues, aliases, local))

    evaluation = Evaluation()
    for entry in entries:
        evaluation.read += 1
        if isinstance(entry, Unreadable):
            evaluation.unreadable += 1
        elif not isinstance(entry, Record) or identity.disposition(entry) is not BIBLIOGRAPHIC:
            evaluation.set_aside += 1
        elif not (trial := trial_on(clues_of(entry, local))).compared:
            evaluation.unrecorded[trial.confidence] += 1
        else:
            evaluation.trials[trial] += 1
            for disagreement in trial.disagreements:
                if len(examples := evaluation.examples.setdefault(disagreement, [])) < _EXAMPLES:
                    examples.append(identity.id(entry))
    return evaluation
