"""Says what was wrong with a message, but not so often that a flood fills the log."""

import asyncio

from controller.runtime.log import log

WINDOW = 30.0
MOST = 20  # different complaints in one window


class Complaints:
    def __init__(self) -> None:
        self._said: set[str] = set()
        self._held_back = 0

    def __call__(self, topic: str, problem: object) -> None:
        if not self._said:
            asyncio.get_running_loop().call_later(WINDOW, self._reset)
        if (topic := topic[:200]) in self._said or len(self._said) >= MOST:
            self._held_back += 1
            return
        self._said.add(topic)
        log.warning("a message on %r is ignored: %s", topic, problem)

    def _reset(self) -> None:
        if self._held_back:
            log.warning("%d more messages were ignored in %g s", self._held_back, WINDOW)
        self._said, self._held_back = set(), 0
