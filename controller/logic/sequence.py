"""The phases, and the barriers that they move.

After every event the first row of TRANSITIONS that fits is taken, again and again until none
does. A phase with nothing to wait for is passed at once and never seen: so a yellow of 0 is
skipped, as are `closing` and `opening` without barriers.
"""

from controller.logic.spec import NEVER, CrossingSpec, Time
from controller.logic.state import BarrierState, Phase, SequenceState

TRANSITIONS: dict[Phase, tuple[tuple[str, Phase], ...]] = {
    "open": (("demand", "yellow"),),
    "yellow": (("no demand", "opening"), ("yellow time over", "red")),
    "red": (("no demand", "opening"), ("red time over", "closing")),
    "closing": (("no demand", "opening"), ("barriers down", "closed")),
    "closed": (("no demand", "opening"),),
    "opening": (("demand under red", "red"), ("demand", "yellow"), ("barriers up", "open")),
}


def position(barrier: BarrierState, now: Time) -> float:
    """How far down a barrier is, from 0 to 1."""
    if barrier.arrives == NEVER or now >= barrier.arrives:
        return barrier.target
    done = max(0, now - barrier.since) / (barrier.arrives - barrier.since)
    return barrier.start + (barrier.target - barrier.start) * done


def standing(at: float) -> BarrierState:
    return BarrierState("open" if at == 0 else "closed" if at == 1 else "closing", at, at)


def resume(state: SequenceState, positions: dict[str, float], now: Time) -> None:
    """Go on after a restart. The lights may have been dark, so nothing falls without new red."""
    state.barriers = {name: standing(at) for name, at in positions.items()}
    if positions and all(at == 1 for at in positions.values()):
        state.phase = "closed"
    elif any(positions.values()) or state.phase in ("closing", "closed"):
        state.phase = "red"
    state.since = now
    state.red_since = now if state.phase in ("red", "closed") else NEVER


class Sequence:
    def __init__(self, spec: CrossingSpec, state: SequenceState, now: Time) -> None:
        self.spec = spec
        self.state = state
        state.barriers = {name: state.barriers.get(name) or BarrierState() for name in spec.delays}
        if state.phase in ("closing", "closed") and any(
            b.target != 1 and b.falls_at == NEVER for b in state.barriers.values()
        ):
            self._enter("red", now)  # a reload has added a barrier

    @property
    def red(self) -> bool:
        return self.state.red_since != NEVER

    def settle(self, demand: bool, obstacle: bool, now: Time) -> None:
        while True:
            for name, barrier in self.state.barriers.items():
                self._drive(barrier, demand and obstacle and self.spec.delays[name] > 0, now)
            for fact, phase in TRANSITIONS[self.state.phase]:
                if self._true(fact, demand, obstacle, now):
                    self._enter(phase, now)
                    break
            else:
                return

    def deadlines(self) -> list[Time]:
        times = [t for b in self.state.barriers.values() for t in (b.arrives, b.falls_at)]
        return [*times, self._phase_ends()]

    def _phase_ends(self) -> Time:
        state, timings = self.state, self.spec.timings
        if state.phase == "yellow":
            return state.since + timings.yellow
        return state.red_since + timings.red if state.phase == "red" else NEVER

    def _true(self, fact: str, demand: bool, obstacle: bool, now: Time) -> bool:
        barriers = self.state.barriers.values()
        match fact:
            case "demand":
                return demand
            case "no demand":
                return not demand
            case "demand under red":
                return demand and self.red
            case "yellow time over":
                return now >= self._phase_ends()
            case "red time over":
                return now >= self._phase_ends() and (bool(barriers) or not obstacle)
            case "barriers down":
                return not obstacle and all(barrier.shows == "closed" for barrier in barriers)
            case _:
                return all(barrier.shows == "open" for barrier in barriers)

    def _enter(self, phase: Phase, now: Time) -> None:
        state = self.state
        state.phase, state.since = phase, now
        if phase == "red":
            state.red_since = min(state.red_since, now)
        elif phase == "open" or (phase == "opening" and not self.spec.red_while_opening):
            state.red_since = NEVER
        for name, barrier in state.barriers.items():
            if phase == "closing":
                barrier.falls_at = now + self.spec.delays[name]
            elif phase == "opening":
                barrier.falls_at = NEVER
                self._move(barrier, 0, now)

    def _drive(self, barrier: BarrierState, obstructed: bool, now: Time) -> None:
        if barrier.arrives <= now:
            barrier.arrives, barrier.start = NEVER, barrier.target
            barrier.shows = "closed" if barrier.target else "open"
        if barrier.falls_at > now:
            return
        if not obstructed:
            self._move(barrier, 1, now)
        elif barrier.shows == "closing":
            # It stops where it is: nothing may start to rise under a demand.
            barrier.start = barrier.target = position(barrier, now)
            barrier.arrives = NEVER

    def _move(self, barrier: BarrierState, target: float, now: Time) -> None:
        if barrier.target == target and (barrier.arrives != NEVER or barrier.shows != "closing"):
            return
        travel = self.spec.timings.close if target else self.spec.timings.open
        barrier.start = position(barrier, now)
        barrier.target, barrier.since = target, now
        if takes := round(abs(target - barrier.start) * travel):
            barrier.arrives, barrier.shows = now + takes, "closing" if target else "opening"
        else:
            barrier.arrives, barrier.shows = NEVER, "closed" if target else "open"
            barrier.start = target
