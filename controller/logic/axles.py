"""Contacts whose pulses are counted: a train is gone when as many have left as came in."""

from controller.logic.contacts import Contacts
from controller.logic.holds import Hold
from controller.logic.state import Passage, Train


class Axles(Contacts):
    counts_pulses = True

    def _passing(self, train: Train, passage: Passage) -> Hold:
        name = min(passage.counts, key=passage.counts.__getitem__)
        count, due = passage.counts[name], self._due(train, passage)
        if count >= due:
            return super()._passing(train, passage)
        return Hold("counted", self.name, train.side, f"{count}/{due} {name}", train.since)

    def _due(self, train: Train, passage: Passage) -> int:
        # A train announced by a key was not counted in, so the first road contact counts it.
        return train.pulses or max(1, *passage.counts.values())
