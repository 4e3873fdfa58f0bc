"""Which crossings have lost what they depend on, and which have not heard the layout yet."""

import asyncio
from collections.abc import Iterable

from controller.logic.events import Event
from controller.mqtt.peers import Peers
from controller.runtime.log import log
from controller.runtime.service import Service

GRACE = 2.0  # for the broker to answer a first call
HANDOVER = 0.3  # for it to hand over the retained levels
_GONE = ("offline", "lost", "false", "0", "disconnected")


class Health:
    def __init__(self, service: Service, peers: Peers) -> None:
        self._service = service
        self._peers = peers
        self._timer: asyncio.TimerHandle | None = None
        self._down = False
        self._gone: set[str] = set()  # the wills that stand
        self._unconfirmed: set[str] = set()  # those of them that we heard before this connection
        self._waiting: set[str] = set()
        self.set_by_topic: set[str] = set()

    def await_levels(self, crossings: Iterable[str]) -> None:
        """These must not start to open before the broker has told what is occupied."""
        self._waiting.update(crossings)

    def reset(self, crossing: str) -> None:
        if crossing in self._waiting:
            self._waiting.remove(crossing)
            asyncio.get_running_loop().call_soon(self._report)

    def dialling(self) -> None:
        self._after(GRACE, up=False)

    def subscribed(self) -> None:
        self._after(HANDOVER, up=True)

    def connected(self) -> None:
        # A broker that was restarted may have forgotten a will, so its silence proves nothing.
        self._unconfirmed = set(self._gone)
        self.subscribed()

    def link(self, up: bool) -> None:
        if self._timer:
            self._timer.cancel()
        self._down = not up
        # With no broker, only a crossing that has inputs on it goes on waiting.
        self._waiting &= set() if up else self._peers.listening
        self._report()

    def will(self, topic: str, said: str) -> bool:
        """Whether the peer is there."""
        gone = said in _GONE or '"offline"' in said
        self._unconfirmed.discard(topic)
        if gone != (topic in self._gone):
            self._gone ^= {topic}
            if gone:
                log.warning("the peer on %r has gone offline", topic)
            else:
                log.info("the peer on %r is back", topic)
            self._report()
        return not gone

    def heard(self, event: Event) -> None:
        """A peer that speaks is there."""
        for topic in self._unconfirmed & self._peers.wills.keys():
            if (event.crossing, event.source) in self._peers.wills[topic]:
                self.will(topic, "online")

    def conditions(self) -> list[Event]:
        settings, events = self._service.config.settings, []
        down = self._down and settings.mqtt is not None
        abandoned = {name for will in self._gone for name, _ in self._peers.wills.get(will, ())}
        for name, crossing in settings.crossings.items():
            depends = name in self._peers.dependants or name in self.set_by_topic
            depends |= crossing.on_link_loss == "close"
            holding = {
                "fault/link": (down and depends) or name in abandoned,
                "fault/road_light": down and name in self._peers.road_lights,
                "starting": name in self._waiting and settings.mqtt is not None,
            }
            events += [Event(name, c, "on" if on else "off", "mqtt") for c, on in holding.items()]
        return events

    def _after(self, seconds: float, up: bool) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(seconds, self.link, up)

    def _report(self) -> None:
        self._service.submit(self.conditions())
