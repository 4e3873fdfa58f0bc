"""The service's MQTT part: routes messages to the rules, and knows when the link is lost."""

import asyncio

from controller.config.load import Config
from controller.config.settings import Mqtt
from controller.logic.events import Event
from controller.logic.layout import Update
from controller.logic.sequence import position
from controller.mqtt import own
from controller.mqtt.complaints import Complaints
from controller.mqtt.connection import Connection
from controller.mqtt.dialect import text_of
from controller.mqtt.login import Login, login_of
from controller.mqtt.peers import Peers
from controller.runtime.log import log
from controller.runtime.service import Service

LONGEST = 4096
GRACE = 2.0  # from the start, for the broker to answer and hand over the retained levels
_GONE = ("offline", "lost", "false", "0", "disconnected")


class Link:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._connection: Connection | None = None
        self._peers = Peers(service.animator, self._publish)
        self._own = own.OwnTopics(service, self._publish)
        self._complain = Complaints()
        self._topics: set[str] = set()
        self._gone: set[str] = set()  # the wills that stand
        self._set_by_topic: set[str] = set()
        self._waiting: list[str] | None = None
        self._said: set[str] = set()
        self._closing: set[asyncio.Task[None]] = set()
        self._down = False

    @property
    def online(self) -> bool:
        return self._connection is not None and self._connection.online

    def prepare(self, config: Config) -> None:
        mqtt = config.settings.mqtt
        self._prepared = login_of(config, mqtt) if mqtt else None

    def start(self) -> list[Event]:
        loop, settings = asyncio.get_running_loop(), self._service.config.settings
        self._mqtt = settings.mqtt or Mqtt()
        self._peers.configure(settings, self._mqtt)
        self._gone &= self._peers.wills.keys()
        if self._connection and self._connection.login != self._prepared:
            self._closing.add(task := loop.create_task(self._connection.close()))
            task.add_done_callback(self._closing.discard)
            self._connection = None
        if self._connection is None and self._prepared:
            self._login: Login = self._prepared
            self._connection = Connection(self._login, self)
            loop.call_later(GRACE, self._grace_over)
        elif self.online:
            loop.call_soon(self._announce)  # once the rules have shown their state
        if self._waiting is None:
            self._waiting = self._lowered()
        return self._conditions()

    def update(self, update: Update) -> None:
        self._peers.displays.update(update)
        if self.online:
            self._own.update(self._login, update)

    async def close(self) -> None:
        self._peers.displays.halt(self._service.layout.shown)
        for name, shown in self._service.layout.shown.items() if self.online else ():
            self._own.update(self._login, Update(0, name, shown, []))
        if self._connection:
            await self._connection.close()

    def connected(self) -> None:
        log.info("connected to %s", self._login)
        self._topics, self._down = set(), False
        self._said.clear()
        self._subscribe()
        self._peers.send_all()
        # A peer's will is retained, so it comes again if it still stands.
        self._gone.clear()
        self._own.send_all(self._login, self._mqtt)
        asyncio.get_running_loop().call_later(0.2, self._report_conditions)

    def lost(self, why: str) -> None:
        if why not in self._said:
            log.warning("%s %s. Trying again until it works.", self._login, why)
        self._said.add(why)
        self._down = True
        self._report_conditions()

    def message(self, topic: str, payload: bytes, retained: bool) -> None:
        events = list(self._peers.events(topic, payload, retained, self._complain))
        path = topic.removeprefix(f"{self._login.prefix}/")
        if path != topic and path.endswith(("/set", "/command")):
            events += self._own_event(topic, path, payload)
        if retained:
            stale = [event for event in events if not self._service.layout.acts_when_stale(event)]
            events = [event for event in events if event not in stale]
            if any(event.source == "set" for event in stale):
                self._complain(topic, "it was retained, so it is old; send it without retain")
        if events:
            self._service.submit(events)
        if topic in self._peers.wills:
            self._will(topic, text_of(payload[:200]).lower())
        elif topic == self._birth and text_of(payload[:200]) == "online" and not retained:
            self._own.send_all(self._login, self._mqtt)

    @property
    def _birth(self) -> str | None:
        discovery = self._mqtt.home_assistant
        return f"{discovery.prefix}/status" if discovery else None

    def _publish(self, topic: str, payload: str | bytes, retain: bool = True) -> None:
        if self._connection:
            self._connection.publish(topic, payload, retain)

    def _subscribe(self) -> None:
        assert self._connection
        topics = {*own.subscriptions(self._login.prefix), *self._peers.routes, *self._peers.wills}
        topics |= {self._birth} if self._birth else set()
        self._connection.unsubscribe(self._topics - topics)
        self._connection.subscribe(sorted(topics - self._topics))
        self._topics = topics

    def _announce(self) -> None:
        if self.online:
            self._subscribe()
            self._own.send_all(self._login, self._mqtt)

    def _own_event(self, topic: str, path: str, payload: bytes) -> list[Event]:
        try:
            if len(payload) > LONGEST:
                raise ValueError(f"it is longer than {LONGEST // 1024} kB")
            event = self._service.layout.event(path, text_of(payload))
        except ValueError as error:
            if not self._peers.hears(topic):
                self._complain(topic, error)
            return []
        if event.input != "command":
            self._set_by_topic.add(event.crossing)
        return [event]

    def _will(self, topic: str, said: str) -> None:
        gone = said in _GONE or '"offline"' in said
        if gone != (topic in self._gone):
            self._gone ^= {topic}
            if gone:
                log.warning("the peer on %r has gone offline", topic)
            else:
                log.info("the peer on %r is back", topic)
            self._report_conditions()
        if not gone:
            self._peers.send_shared()

    def _lowered(self) -> list[str]:
        """These must not start to open before their detectors on the network have been heard."""
        heard = {wire.crossing for routes in self._peers.routes.values() for wire, _ in routes}
        now, crossings = self._service.sequencer.last, self._service.layout.crossings
        return [
            name
            for name in heard
            if any(position(b, now) for b in crossings[name].state.sequence.barriers.values())
        ]

    def _grace_over(self) -> None:
        self._waiting, self._down = [], self._connection is not None and not self.online
        self._report_conditions()

    def _report_conditions(self) -> None:
        self._service.submit(self._conditions())

    def _conditions(self) -> list[Event]:
        down, events = self._down and self._connection is not None, []
        abandoned = {name for will in self._gone for name in self._peers.wills[will]}
        for name, crossing in self._service.config.settings.crossings.items():
            depends = name in self._peers.dependants or name in self._set_by_topic
            depends |= crossing.on_link_loss == "close"
            conditions = {
                "fault/link": (down and depends) or name in abandoned,
                "fault/road_light": down and name in self._peers.road_lights,
                "starting": name in (self._waiting or ()),
            }
            events += [
                Event(name, c, "on" if on else "off", "mqtt") for c, on in conditions.items()
            ]
        return events
