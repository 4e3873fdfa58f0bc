"""Debouncing. The libraries' own swallows short pulses or loses releases, so it is left off."""

import asyncio
from collections.abc import Callable

CHATTER_TIME = 2.0


class Debouncer:
    """The level is read anew once the edges have stopped, so no release can be lost.

    A pulse counts once it has lasted `shortest`, so that a spike on the wire does nothing. With
    a `shortest` of 0 any edge counts, even that of a pulse which is over before it can be read.
    """

    def __init__(
        self,
        read: Callable[[], bool],
        debounce: float,
        shortest: float,
        invert: bool,
        report: Callable[[bool], None],
        chatter: Callable[[bool], None],
    ) -> None:
        self._loop = asyncio.get_running_loop()
        self._read: Callable[[], bool] = lambda: read() != invert
        self._debounce = debounce
        self._shortest = shortest
        self._invert = invert
        self._active_since: float | None = None  # by the clock of the edges
        self._report = report
        self._chatter = chatter
        self._timer: asyncio.TimerHandle | None = None
        self._first_edge = self._last_edge = 0.0
        self.chattering = False
        self.level = self._read()

    def edge(self, ticks: float, active: bool) -> None:
        self._last_edge = now = self._loop.time()
        since, self._active_since = self._active_since, ticks if active != self._invert else None
        if self._timer is None:
            self._first_edge = now
            self._timer = self._loop.call_at(now + self._debounce, self._settle, now)
        elif not self.chattering and now - self._first_edge > CHATTER_TIME + self._debounce:
            self.chattering = True
            self._chatter(True)
            self._set(self._shortest < self._debounce)
        if self.level:
            return
        if not self._shortest or (since is not None and ticks - since >= self._shortest):
            self._set(True)
        elif self._active_since is not None:
            self._loop.call_at(now + self._shortest, self._confirm, now)

    def _confirm(self, edge: float) -> None:
        if self._timer and self._last_edge == edge and self._read():
            self._set(True)

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None

    def _settle(self, edge: float) -> None:
        if self._last_edge > edge:
            due = self._last_edge + self._debounce
            self._timer = self._loop.call_at(due, self._settle, self._last_edge)
            return
        self._timer = None
        self._set(self._read())
        if self.chattering:
            self.chattering = False
            self._chatter(False)

    def _set(self, level: bool) -> None:
        if level != self.level:
            self.level = level
            self._report(level)
