"""What all kinds of detection share: detectors that hold on, announced trains, the reset."""

from abc import ABC, abstractmethod

from controller.logic.holds import Hold
from controller.logic.spec import NEVER, OPPOSITE, ROADS, Side, Time, Timings, TrackSpec
from controller.logic.state import Detector, TrackState, Train


def report(detector: Detector, on: bool, now: Time, release: Time) -> bool:
    """Give a detector its new level. True if that begins an occupancy."""
    fresh = on and not detector.occupied
    detector.on = on
    detector.free_at = NEVER if on else now + release
    if fresh:
        detector.occupied, detector.since = True, now
    return fresh


def free(detector: Detector) -> None:
    detector.occupied, detector.leaving, detector.free_at = False, False, NEVER


class Track(ABC):
    def __init__(self, name: str, spec: TrackSpec, timings: Timings, state: TrackState) -> None:
        self.name = name
        self.timings = timings
        self.state = state
        self.shunting = False
        self.roads = tuple(d for d in spec.detectors if d in ROADS)
        if state.detectors.keys() != set(spec.detectors) or state.detection != spec.detection:
            # Rewired: the trains stay announced, but how far they had come is void.
            state.passage, state.detection = None, spec.detection
            state.leaving.clear()
        state.detectors = {d: state.detectors.get(d) or Detector() for d in spec.detectors}
        self.detectors = state.detectors

    @abstractmethod
    def holds(self) -> list[Hold]:
        """What on this track demands the crossing."""

    @abstractmethod
    def origin(self) -> Side | None:
        """The side that the move on the road came from, if that is known."""

    @abstractmethod
    def _worked(self, name: str, fresh: bool, now: Time) -> None:
        """A detector went on; `fresh` unless it was still occupied."""

    @abstractmethod
    def _freed(self, name: str, now: Time) -> None:
        """A detector has reported free for `release`."""

    def sense(self, name: str, on: bool, now: Time) -> None:
        if on == self.detectors[name].on:
            return
        fresh = report(self.detectors[name], on, now, self.timings.release)
        if on:
            self._worked(name, fresh, now)
            return
        self.state.quiet_since = now
        if self.state.passage and name in ROADS:
            self.state.passage.exit = ROADS[name]

    def bypass(self, side: Side) -> None:
        """Something passed a disabled approach detector, so nothing is expected there any more."""
        self.state.leaving.pop(side, None)

    def shunt(self, turned: bool) -> None:
        self.shunting = turned
        if turned and self.state.passage:
            self.state.passage.shunting = True

    def announce(self, side: Side | None, now: Time) -> None:
        """A key announces a train, unless one is announced there already."""
        known = [hold.side for hold in self.holds() if hold.kind != "occupied"]
        if known and (side is None or side in known or None in known):
            return
        state, passage = self.state, self.state.passage
        state.trains.append(Train(side, now))
        state.quiet_since = now
        # Whoever stands on the first road contact and presses the key is that train.
        if passage and not known and self.on_road() and not all(passage.counts.values()):
            passage.announced = side is None or passage.entry in (None, side)

    def reset(self) -> None:
        state = self.state
        state.trains.clear()
        state.leaving.clear()
        if state.passage and self.on_road():
            state.passage.announced = False
        else:
            state.passage = None

    def expire(self, now: Time) -> None:
        for name, detector in self.detectors.items():
            if detector.free_at <= now:
                free(detector)
                self._freed(name, now)
        if self._reset_at() <= now:
            self.reset()

    def deadline(self) -> Time:
        return min([self._reset_at(), *[detector.free_at for detector in self.detectors.values()]])

    def on_road(self) -> list[str]:
        return [name for name in self.roads if self.detectors[name].occupied]

    def exits(self, side: Side | None) -> tuple[str, ...]:
        """The detectors that a train from this side has to work before it is gone."""
        if self.roads or side is None:
            return self.roads
        far = f"approach_{OPPOSITE[side]}"
        return (far,) if far in self.detectors else ()

    def _awaited(self, train: Train, missing: tuple[str, ...]) -> Hold:
        kind = "announced" if missing else "no_exit"
        return Hold(kind, self.name, train.side, " and ".join(missing), train.since)

    def _reset_at(self) -> Time:
        """The Grundsteller runs while a train is announced and no detector reports anything."""
        if self.timings.reset_after == NEVER or not self.state.trains:
            return NEVER
        if any(detector.on for detector in self.detectors.values()):
            return NEVER
        return self.state.quiet_since + self.timings.reset_after
