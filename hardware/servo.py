"""A servo that follows a position between two end pulses, gently."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

from hardware.animator import FRAME, Animator, next_frame

BOUNCE_TIME = 1.5
SETTLE_TIME = 0.5  # then the pulses stop, or it would buzz at its stop
SLOWEST_LIMIT = 600.0  # µs a second: how it catches up, after a calibration or a fault

# For a moment of time: the position from 0 to 1, and whether it is on its way.
Course = Callable[[float], tuple[float, bool]]


class Pulser(Protocol):
    def pulse(self, width: float | None, low: float, high: float) -> None:
        """Send pulses of this many µs, rounded to stay between low and high; None sends none."""


class Travel(NamedTuple):
    start: float  # µs at position 0
    end: float  # µs at position 1
    quickest: float  # seconds for the whole way
    bounce: float = 0.0
    keep_pulse: bool = False

    @property
    def limit(self) -> float:
        """In µs a second; above all that the easing asks for."""
        return max(SLOWEST_LIMIT, 2 * abs(self.end - self.start) / self.quickest)


def ease(position: float) -> float:
    return position * position * (3 - 2 * position)


class Servo:
    def __init__(self, animator: Animator, pulser: Pulser, travel: Travel, course: Course) -> None:
        """It sends nothing until woken."""
        self._animator = animator
        self._pulser = pulser
        self.travel = travel
        self.course = course
        self.floor = 0.0  # the share of the way that it does not go back behind
        self._held: float | None = None
        self._width: float | None = None
        self._awake_at = math.inf
        self._busy_at: float | None = None
        self._last_frame = -math.inf
        self._landed_at = -math.inf
        self._moving = False

    @property
    def width(self) -> float:
        """The pulse that it was last sent."""
        return self.travel.start if self._width is None else self._width

    @property
    def share(self) -> float:
        """How much of the way that is."""
        start, end = self.travel[:2]
        return min(1.0, max(0.0, (self.width - start) / (end - start))) if start != end else 0.0

    def behind(self, now: float) -> float:
        """The seconds that it would take to catch up with its course."""
        return abs(self._wanted(now)[0] - self.width) / self.travel.limit

    def wake(self, at: float) -> None:
        self._awake_at, self._busy_at = at, None
        self._animator.wake(self)

    def sleep(self) -> None:
        """Stop where it is. Once woken it goes on from there, not from where it should be."""
        self._awake_at = math.inf
        self._animator.forget(self)
        self._pulser.pulse(None, 0, 0)

    def hold(self, width: float | None) -> None:
        """Go to this pulse, whatever the course says; None follows the course again."""
        self._held = width
        self._animator.wake(self)

    def frame(self, now: float) -> float | None:
        wanted, restless = self._wanted(now)
        if self._width is None:
            self._width = wanted
        if now < self._awake_at:
            return None if self._awake_at == math.inf else self._awake_at
        travel = self.travel
        step = travel.limit * min(now - self._last_frame, 2 * FRAME)
        self._last_frame = now
        if restless or self._width != wanted or self._busy_at is None:
            self._busy_at = now
        self._width = min(max(wanted, self._width - step), self._width + step)
        rests_at = self._busy_at + SETTLE_TIME
        driven = now < rests_at or travel.keep_pulse or self._held is not None
        ends = (travel.start, travel.end, self._width)
        self._pulser.pulse(self._width if driven else None, min(ends), max(ends))
        if self._busy_at == now:
            return next_frame(now)
        return rests_at if now < rests_at else None

    def _wanted(self, now: float) -> tuple[float, bool]:
        if self._held is not None:
            return self._held, False
        position, moving = self.course(now)
        if self._moving and not moving and position == 1 and self.travel.bounce:
            self._landed_at = now
        self._moving = moving
        share, left = ease(position), 1 - (now - self._landed_at) / BOUNCE_TIME
        if left > 0:
            share *= 1 - self.travel.bounce * min(1, 1.4 * left**2) * abs(
                math.sin(3 * math.pi * left)
            )
        start, end = self.travel[:2]
        return start + (end - start) * max(share, self.floor), moving or left > 0
