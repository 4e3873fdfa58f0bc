"""Frames for lamps and servos. They run only while something moves, fades or flashes."""

import asyncio
import math
from typing import Protocol

FRAME = 0.02


class Animated(Protocol):
    def frame(self, now: float) -> float | None:
        """Set the output for this moment, and say when the next frame is wanted."""


def next_frame(now: float) -> float:
    """All devices share one grid, so that they share one wake-up and one bus write."""
    return (math.floor(now / FRAME + 1e-3) + 1) * FRAME


class Animator:
    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._due: dict[Animated, float] = {}
        self._frames: dict[float, list[Animated]] = {}
        self._beats: dict[float, tuple[float, set[Animated]]] = {}

    def wake(self, device: Animated, not_before: float = 0) -> None:
        due = device.frame(max(self._loop.time(), not_before))
        if due is None:
            self._due.pop(device, None)
        elif self._due.get(device) != due:
            self._due[device] = due
            if due not in self._frames:
                self._frames[due] = []
                self._loop.call_at(due, self._run, due)
            self._frames[due].append(device)

    def forget(self, device: Animated) -> None:
        self._due.pop(device, None)

    def join_beat(self, device: Animated, period: float) -> float:
        """When the flashing with this period began. The first lamp sets it, and so starts lit."""
        began, devices = self._beats.setdefault(period, (self._loop.time(), set()))
        devices.add(device)
        return began

    def leave_beat(self, device: Animated, period: float) -> None:
        if period in self._beats:
            self._beats[period][1].discard(device)
            if not self._beats[period][1]:
                del self._beats[period]

    def _run(self, due: float) -> None:
        for device in self._frames.pop(due):
            if self._due.get(device) == due:
                self.wake(device, due)
