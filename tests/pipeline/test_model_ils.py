"""A model ILS, whose files come late, twice, out of order, renamed and incomplete.

After every night the catalogue is one that the ILS really held, no older than the last, or the run has said otherwise.
"""

import os
import shutil
from pathlib import Path
from tempfile import mkdtemp
from typing import get_args

from hypothesis import Phase, event, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from qa.sources.settings import Weekday
from tests.fixtures.library import iso2709
from tests.fixtures.nights import Drop, dated, edited

EDITS = st.lists(st.tuples(st.sampled_from(["edit", "edit", "withdraw"]), st.integers(0, 5)), min_size=1, max_size=3)
FATES = st.sampled_from(["on time", "on time", "late", "late", "cut short"])


class Library(RuleBasedStateMachine):
    @initialize(stamps=st.booleans(), lists=st.booleans(), numbered=st.booleans())
    def open(self, stamps, lists, numbered):
        """Records may lack 005, deletions may come as lists, and deltas may bear a serial number and no date."""
        self.stamps, self.lists, self.numbered = stamps, lists, numbered
        self.drop = Drop(Path(mkdtemp()))
        self.drop.weekly()
        self.drop.set("source", delta_days=get_args(Weekday))
        self.held = dict.fromkeys((f"r{n}" for n in range(3, 20)), -9)
        self.history, self.shown, self.day = [], 0, 0
        self.under_way, self.troubled, self.copies = [], False, 0
        self.night([("edit", 3)], "on time", full=True)

    def teardown(self):
        if hasattr(self, "drop"):
            shutil.rmtree(self.drop.folder)

    def record(self, id, day, status="n"):
        return edited(id, day if self.stamps else None, f"{id} of day {day}", status=status)

    @rule(edits=EDITS, fate=FATES, full=st.sampled_from([False, False, True]))
    def night(self, edits, fate, full):
        before = dict(self.held)
        for action, number in edits:
            if action == "edit":
                self.held[f"r{number}"] = self.day
            else:
                self.held.pop(f"r{number}", None)
        self.history.append({id: f"{id} of day {day}" for id, day in self.held.items()})
        *sure, last = [*self.deltas(before), *(self.parts() if full else ())]
        for name, content, day in sure:
            self.drop.put(name, content, day)
        if fate == "on time":
            self.drop.put(*last)
        else:
            self.under_way.append(last)
            self.troubled = True
            if fate == "cut short" and last[1]:
                self.drop.put(last[0], last[1][:-40], self.day)
        self.run()
        self.day += 1

    def deltas(self, before):
        name = f"deltas/changes-{self.day + 1:04}" if self.numbered else f"deltas/changes-{dated(self.day)}"
        records = [self.record(id, day) for id, day in self.held.items() if day == self.day]
        gone = sorted(before.keys() - self.held.keys())
        if not self.lists:
            records += [self.record(id, self.day, "d") for id in gone]
        elif gone:
            yield f"{name}.del", "\n".join(gone).encode(), self.day
        yield f"{name}.mrc", iso2709(records), self.day

    def parts(self):
        records = [self.record(id, day) for id, day in self.held.items()]
        for part in (1, 2):
            yield f"full/all-{dated(self.day)}-{part}of2.mrc", iso2709(records[part - 1 :: 2]), self.day

    @precondition(lambda self: self.under_way)
    @rule(which=st.integers(0, 9), keeps_its_time=st.booleans())
    def a_late_file_comes(self, which, keeps_its_time):
        name, content, day = self.under_way.pop(which % len(self.under_way))
        self.drop.put(name, content, day if keeps_its_time else self.day, 1 if keeps_its_time else 0)

    @rule(which=st.integers(0, 99), how=st.sampled_from(["touched", "copied", "moved"]))
    def a_file_comes_again(self, which, how):
        files = sorted(path for path in self.drop.folder.glob("*/*.*") if path.parent.name != "data")
        files = [
            path for path in files if str(path.relative_to(self.drop.folder)) not in {n for n, *_ in self.under_way}
        ]
        path = files[which % len(files)]
        self.copies += 1
        if how == "copied" and path.parent.name == "deltas":
            self.drop.put(f"deltas/resent{'x' * self.copies}{path.suffix}", path.read_bytes(), self.day, 0)
        elif how == "moved" and len(files) > 1:
            os.renames(path, path.parent / "done" / path.name)
        else:
            self.drop.touch(path, self.day, 0)
        self.troubled = True

    def run(self):
        run = self.drop.night(self.day)
        titles, said = self.drop.titles(), [warning.code for warning in run.warnings]
        event(f"{run.outcome} {said}")
        assert run.outcome in ("committed", "refused"), run.cause
        if not self.troubled:
            assert (run.outcome, said, titles) == ("committed", [], self.history[-1])
        elif run.outcome == "committed" and not said:
            assert titles in self.history[self.shown :]
            self.shown = self.history.index(titles, self.shown)
            if not self.under_way:
                assert titles == self.history[-1]


TestNights = Library.TestCase
TestNights.settings = settings(
    max_examples=int(os.environ.get("TEST_LIBRARIES", 4)), stateful_step_count=12, phases=[Phase.generate]
)
