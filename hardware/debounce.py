"""Debouncing. The libraries' own swallows short pulses or loses releases, so it is left off."""

import asyncio
from collections.abc import Callable

CHATTER_TIME = 2.0


class Debouncer:
    """The level is read anew once the edges have stopped, so no release can be lost.

    An `eager` input counts from its first edge, however short the pulse. Any other has to be
    active for the whole debounce time, so that a spike on its wire does nothing.
    """

    def __init__(
        self,
        read: Callable[[], bool],
        debounce: float,
        eager: bool,
        report: Callable[[bool], None],
        chatter: Callable[[bool], None],
    ) -> None:
        self._loop = asyncio.get_running_loop()
        self._read = read
        self._debounce = debounce
        self._eager = eager
        self._report = report
        self._chatter = chatter
        self._timer: asyncio.TimerHandle | None = None
        self._first_edge = self._last_edge = 0.0
        self.chattering = False
        self.level = read()

    def edge(self) -> None:
        """An edge on a resting input is a pulse, even one that is over before it can be read."""
        self._last_edge = now = self._loop.time()
        if self._timer is None:
            self._first_edge = now
            self._timer = self._loop.call_at(now + self._debounce, self._settle, now)
            if self._eager:
                self._set(True)
        elif not self.chattering and now - self._first_edge > CHATTER_TIME + self._debounce:
            self.chattering = True
            self._chatter(True)
            self._set(self._eager)

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()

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
