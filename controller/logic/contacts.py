"""Point detectors: reed contacts, light barriers, Hall sensors.

An approach contact adds a train to the queue. A move over the road contacts is a passage, which
belongs to an announced train only if that train was announced before the passage began. Once
a passage has reached every road contact, the far approach contact expects it and lets it by.
"""

from controller.logic.holds import Hold
from controller.logic.spec import APPROACHES, NEVER, OPPOSITE, ROADS, SECOND, Side, Time
from controller.logic.state import Passage, Train
from controller.logic.track import Track

AT_ONCE = SECOND // 500


class Contacts(Track):
    counts_pulses = False

    def holds(self) -> list[Hold]:
        trains, passage = self.state.trains, self.state.passage
        crossing = passage if passage and passage.announced else None
        holds = [
            self._passing(train, crossing)
            if crossing and train is trains[0]
            else self._awaited(train, self.exits(train.side))
            for train in trains
        ]
        for name, detector in self.detectors.items():
            if not detector.occupied or detector.leaving:
                continue
            side = APPROACHES.get(name)
            if not (any(train.side == side for train in trains) if side else crossing):
                holds.append(Hold("occupied", self.name, side, name, detector.since))
        return holds

    def origin(self) -> Side | None:
        passage = self.state.passage
        if passage is None:
            return None
        return (self.state.trains[0].side if passage.announced else None) or passage.entry

    def _passing(self, train: Train, passage: Passage) -> Hold:
        if missing := tuple(name for name, count in passage.counts.items() if not count):
            return self._awaited(train, missing)
        occupied = [name for name in passage.counts if self.detectors[name].occupied]
        return Hold("occupies", self.name, train.side, " and ".join(occupied), train.since)

    def _worked(self, name: str, fresh: bool, now: Time) -> None:
        if not fresh and not self.counts_pulses:
            return
        side, trains = APPROACHES.get(name), self.state.trains
        if side is None:
            self._cross(name, fresh, now)
        elif not self.roads and any(train.side == OPPOSITE[side] for train in trains):
            self.detectors[name].leaving = True
            self._cross(name, fresh, now)
        else:
            self.detectors[name].leaving = self._leaves(side, now)
            if not self.detectors[name].leaving:
                self._count_in(side, fresh, now)

    def _count_in(self, side: Side, fresh: bool, now: Time) -> None:
        counted = [train for train in self.state.trains if train.side == side and train.pulses]
        if fresh or not counted:
            self.state.trains.append(Train(side, now, pulses=1))
        else:
            counted[-1].pulses += 1

    def _leaves(self, side: Side, now: Time) -> bool:
        """Whether what works this approach contact comes from the road."""
        if expected := [until for until in self.state.leaving.pop(side, ()) if until > now]:
            self.state.leaving[side] = expected[1:]
            return True
        # A train that lies across both the road and this contact leaves room for no other.
        passage = self.state.passage
        return bool(
            passage and self._towards(passage) == side and all(passage.counts.values())
        ) and bool(self.on_road())

    def _towards(self, passage: Passage) -> Side | None:
        origin = self.origin()
        shunted = passage.shunting and not passage.announced
        return OPPOSITE[origin] if origin and self.roads and not shunted else None

    def _cross(self, name: str, fresh: bool, now: Time) -> None:
        passage = self.state.passage
        if passage is None or name not in passage.counts or self._stale(passage, name, fresh, now):
            passage = self._begin(name, now)
        elif now - passage.since < AT_ONCE and ROADS.get(name) != passage.entry:
            passage.entry = None  # both contacts at once tell no direction
        reached = min(passage.counts.values())
        passage.counts[name] += 1
        passage.expires = NEVER
        if ROADS.get(name) != self.origin():
            passage.doubt = False
        trains = len(self.state.trains) if passage.announced else 1
        if min(passage.counts.values()) > reached and (self.counts_pulses or reached < trains):
            if passage.entry:
                self.state.leaving.pop(passage.entry, None)  # it has come back from there
            if towards := self._towards(passage):
                expected = [until for until in self.state.leaving.get(towards, ()) if until > now]
                self.state.leaving[towards] = [*expected, NEVER]

    def _stale(self, passage: Passage, name: str, fresh: bool, now: Time) -> bool:
        """Half an unannounced passage must not count towards the train that comes after it."""
        idle = fresh and self.on_road() == [name]
        return (
            idle and not passage.announced and (passage.expires <= now or bool(self.state.trains))
        )

    def _begin(self, name: str, now: Time) -> Passage:
        entry = OPPOSITE[APPROACHES[name]] if name in APPROACHES else ROADS[name]
        if len(self.roads) == 1:
            entry = None
        trains = self.state.trains
        if entry:
            trains.sort(key=lambda train: train.side == OPPOSITE[entry])
        counts = dict.fromkeys(self.exits(entry), 0)
        passage = Passage(now, counts, entry, announced=bool(trains), shunting=self.shunting)
        self.state.passage = passage
        return passage

    def _freed(self, name: str, now: Time) -> None:
        passage = self.state.passage
        if passage is None or name not in passage.counts:
            return
        origin = self.origin()
        if any(self.detectors[other].occupied for other in passage.counts):
            near = self.detectors.get(f"road_{origin}")
            passage.doubt |= bool(near and near.on)  # it may be backing out
        elif not all(passage.counts.values()):
            passage.expires = now if passage.shunting else now + self.timings.departure
        elif origin and passage.entry == OPPOSITE[origin] and passage.exit == origin:
            self._end(now)  # it went the other way, so the announced train is still to come
        elif not passage.announced or self._count_out(passage):
            self._end(now if passage.doubt else now + self.timings.departure)

    def _due(self, train: Train, passage: Passage) -> int:
        """How often this train works each contact."""
        return 1

    def _count_out(self, passage: Passage) -> bool:
        """The road is free again: take off the trains that are gone. True ends the passage.

        A train that follows closely is at the first contact before the second is free, and one
        that halted on the approach contact came in as two. So one passage can hold several.
        """
        trains = self.state.trains
        while min(passage.counts.values()) >= (due := self._due(trains[0], passage)):
            side = trains.pop(0).side
            near = passage.counts.get(f"road_{side}", max(passage.counts.values()))
            passage.counts = {name: min(n, near) - due for name, n in passage.counts.items()}
            follows = trains and trains[0].side == side and trains[0].pulses
            if not follows or not any(passage.counts.values()):
                return True
        return False

    def _end(self, expected_until: Time) -> None:
        self.state.passage = None
        for expected in self.state.leaving.values():
            expected[:] = [expected_until if until == NEVER else until for until in expected]
