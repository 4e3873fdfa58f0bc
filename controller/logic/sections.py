"""Occupancy detectors. Every occupied section demands, but for one that a train is leaving by."""

from controller.logic.holds import Hold
from controller.logic.spec import APPROACHES, OPPOSITE, SECOND, Side, Time
from controller.logic.state import Passage
from controller.logic.track import Track

CLEARLY_LATER = SECOND // 4


class Sections(Track):
    def holds(self) -> list[Hold]:
        # One hold for each side: a train that lies in two sections is still one train.
        holds = {t.side: self._awaited(t, self.exits(t.side)) for t in self.state.trains}
        passage = self.state.passage
        announced = bool(passage and passage.announced)
        for name, detector in self.detectors.items():
            if not detector.occupied or detector.leaving:
                continue
            side = APPROACHES.get(name) or (self.origin() if announced else None)
            kind = "occupies" if side else "occupied"
            since = min(detector.since, holds[side].since) if side in holds else detector.since
            holds[side] = Hold(kind, self.name, side, name, since)
        return list(holds.values())

    def origin(self) -> Side | None:
        return self.state.passage.entry if self.state.passage else None

    def _sides(self, leaving: bool) -> list[Side]:
        approaches = [(side, self.detectors.get(name)) for name, side in APPROACHES.items()]
        return [side for side, d in approaches if d and d.occupied and d.leaving == leaving]

    def _coming(self) -> list[Side]:
        keyed = [train.side for train in self.state.trains if train.side]
        return sorted({*self._sides(leaving=False), *keyed})

    def _worked(self, name: str, fresh: bool, now: Time) -> None:
        if not fresh:
            return
        side, passage = APPROACHES.get(name), self.state.passage
        if side is None:
            (passage or self._begin(now)).counts[name] += 1
        elif not self.roads:
            self.detectors[name].leaving = OPPOSITE[side] in self._coming()
        elif passage and not passage.doubt and passage.entry != side:
            if passage.entry is None and not self._came_off_the_road(passage, now):
                passage.doubt = True
                return
            # Behind the train, on the side it came from, it may as well be a following one.
            self.detectors[name].leaving = passage.announced or not passage.shunting
            passage.entry = OPPOSITE[side]

    def _came_off_the_road(self, passage: Passage, now: Time) -> bool:
        """Not after a blip on the road, nor where levels only came in one order at a start."""
        on = any(self.detectors[name].on for name in self.roads)
        return on and now - passage.since >= CLEARLY_LATER

    def _begin(self, now: Time) -> Passage:
        coming = self._coming()
        origins = coming or self._sides(leaving=True)
        self.state.passage = Passage(
            now,
            dict.fromkeys(self.roads, 0),
            entry=origins[0] if len(origins) == 1 else None,
            announced=bool(coming or self.state.trains),
            shunting=self.shunting,
            doubt=len(origins) > 1,
        )
        return self.state.passage

    def _freed(self, name: str, now: Time) -> None:
        state, passage = self.state, self.state.passage
        if not self.roads:
            state.trains = [train for train in state.trains if name not in self.exits(train.side)]
        elif passage and not self.on_road():
            state.passage = None
            if all(passage.counts.values()) and not passage.doubt:
                sides = (None, "a", "b") if passage.entry is None else (None, passage.entry)
                state.trains = [train for train in state.trains if train.side not in sides]
