"""Contacts whose pulses are counted: a train is gone when as many have left as came in."""

from controller.logic.contacts import Contacts
from controller.logic.holds import Hold
from controller.logic.state import Passage, Train


def _due(train: Train, passage: Passage) -> int:
    """A train announced by a key was not counted in, so the first road contact counts it."""
    return train.pulses or max(1, *passage.counts.values())


class Axles(Contacts):
    counts_pulses = True

    def _passing(self, train: Train, passage: Passage) -> Hold:
        name = min(passage.counts, key=passage.counts.__getitem__)
        count, due = passage.counts[name], _due(train, passage)
        if count >= due:
            return super()._passing(train, passage)
        return Hold("counted", self.name, train.side, f"{count}/{due} {name}", train.since)

    def _count_out(self, passage: Passage) -> bool:
        # A train that halted on the approach contact came in as two, and leaves as one.
        trains = self.state.trains
        while min(passage.counts.values()) >= (due := _due(trains[0], passage)):
            side = trains.pop(0).side
            passage.counts = {name: count - due for name, count in passage.counts.items()}
            follows = trains and trains[0].side == side and trains[0].pulses
            if not follows or not any(passage.counts.values()):
                return True
        return False
