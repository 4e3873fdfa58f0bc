"""The keys of one crossing. The reference page and the JSON Schema are made from these."""

from typing import Annotated, ClassVar

from controller.config.address import VIRTUAL
from controller.config.fields import (
    Bounce,
    Choice,
    Distance,
    Duration,
    Id,
    Moment,
    Period,
    Pulse,
    Scale,
    Section,
    Share,
    Span,
    Speed,
    Topic,
    Where,
    doc,
)
from controller.logic.boards import BOARD_TYPES
from controller.logic.detection import DETECTIONS
from controller.logic.keys import KEY_TYPES
from controller.logic.signals import SIGNAL_TYPES
from controller.logic.spec import DETECTORS, Side
from controller.logic.styles import STYLES

SideName = Annotated[Side, Choice(("a", "b"))]
Glow = Annotated[str, Choice(("steady", "flashing"))]


class Input(Section, frozen=True, kw_only=True):
    """An input in its long form. A bare address stands for `at`."""

    short: ClassVar[str] = "at"
    at: Annotated[Where, doc("where it is")]
    invert: Annotated[bool, doc("swap active and inactive")] = False
    pull: Annotated[str, Choice(("up", "down", "none")), doc("GPIO: `down` is active at 3.3 V")] = (
        "up"
    )
    debounce: Annotated[Moment, doc("GPIO: a release counts once it has lasted this long")] = 0.02
    payload_on: Annotated[tuple[str, ...], doc("MQTT: the payloads that mean active")] = ()
    payload_off: Annotated[tuple[str, ...], doc("MQTT: the payloads that mean inactive")] = ()
    field: Annotated[str | None, doc("MQTT: where in a JSON payload, as `Switch1.Action`")] = None
    will: Annotated[Topic | None, doc("MQTT: the topic on which the sender goes offline")] = None


class Output(Section, frozen=True, kw_only=True):
    """An output in its long form. A bare address stands for `at`."""

    short: ClassVar[str] = "at"
    at: Annotated[Where, doc("where it is")]
    invert: Annotated[bool, doc("on is low, as for a common anode")] = False
    brightness: Annotated[Share, doc("of a lamp")] = 1.0
    fade: Annotated[Moment | None, doc("time to glow down; lamps 100ms, all else 0")] = None
    strike: Annotated[Period | None, doc("pulse a bell's striker this often")] = None
    volume: Annotated[Share, doc("of a sound")] = 1.0
    payload_on: Annotated[str, doc("MQTT: sent for on")] = "on"
    payload_off: Annotated[str, doc("MQTT: sent for off")] = "off"
    field: Annotated[str | None, doc("MQTT: send JSON, with the payload in this field")] = None
    retain: Annotated[bool, doc("MQTT: the broker keeps the last payload")] = True


Inputs = tuple[Input, ...]
Outputs = tuple[Output, ...]


class Timings(Section, frozen=True, kw_only=True):
    """Model defaults, not the prototype's figures."""

    yellow: Annotated[Duration | None, doc("steady yellow, by style; 0 skips it")] = None
    red: Annotated[Duration, doc("red before the barriers move")] = 3.0
    close: Annotated[Span, doc("full travel of a barrier, down")] = 6.0
    open: Annotated[Span, doc("full travel of a barrier, up")] = 6.0
    release: Annotated[Duration, doc("a detector stays occupied after it reports free")] = 2.0
    departure: Annotated[Duration, doc("a leaving train is expected at the far contact")] = 60.0
    overdue: Annotated[Span, doc("held by a train this long: report it, stay secured")] = 240.0
    reset_after: Annotated[Span | None, doc("forget trains after this long of nothing")] = None
    flash: Annotated[Period | None, doc("one period of the road lights, by style")] = None
    signal_flash: Annotated[Period, doc("one period of the driver's signals")] = 1.0


class Lights(Section, frozen=True, kw_only=True):
    """The lights for the road."""

    yellow: Annotated[Outputs, doc("lit before red")] = ()
    red: Annotated[Outputs, doc("steady or flashing, by style")] = ()
    red_alt: Annotated[Outputs, doc("flashes in turn with `red`")] = ()
    boom: Annotated[Outputs, doc("steady while red shows, as on the tip of a barrier")] = ()
    second_train: Annotated[Outputs, doc("warns of another train")] = ()


class Barrier(Section, frozen=True, kw_only=True):
    """A barrier on a servo. A bare address stands for `servo`."""

    short: ClassVar[str] = "servo"
    servo: Annotated[Where, doc("a PCA9685 channel")] = VIRTUAL
    open: Annotated[Pulse, doc("the pulse that holds it up")] = 1300.0
    closed: Annotated[Pulse, doc("the pulse that holds it down")] = 1700.0
    delay: Annotated[Duration, doc("starts to fall this much later, as an exit barrier")] = 0.0
    bounce: Annotated[Bounce, doc("springs back this much on landing; `true` is 4%")] = 0.0
    keep_pulse: Annotated[bool, doc("go on driving the servo at rest")] = False


class Signal(Section, frozen=True, kw_only=True):
    """A signal for the driver."""

    type: Annotated[str, Choice(tuple(SIGNAL_TYPES)), doc("its aspects")] = "bue"
    lamp: Annotated[Outputs, doc("the proceed lamp, and those of any repeaters")] = ()
    marker: Annotated[Outputs, doc("the marker lamp")] = ()
    track: Annotated[Id | None, doc("clears only for a train on this track")] = None
    side: Annotated[SideName | None, doc("clears only for a train from this side")] = None
    proceed_when: Annotated[
        str, Choice(("secured", "closed")), doc("`closed` waits for the barriers too")
    ] = "secured"
    covers: Annotated[tuple[Id, ...], doc("other crossings that it waits for")] = ()
    role: Annotated[str, Choice(("supervision", "announcing")), doc("as railML names it")] = (
        "supervision"
    )
    distance: Annotated[Distance | None, doc("from the road, to place the boards")] = None


class Track(Section, frozen=True, kw_only=True):
    """A track over the road. Its ends are the sides a and b."""

    detection: Annotated[str, Choice(tuple(DETECTIONS)), doc("the kind of detector")] = "contacts"
    approach_a: Annotated[Inputs, doc("switches on for a train from a")] = ()
    road_a: Annotated[Inputs, doc("beside the road, on side a")] = ()
    road: Annotated[Inputs, doc("at the road, in place of `road_a` and `road_b`")] = ()
    road_b: Annotated[Inputs, doc("beside the road, on side b")] = ()
    approach_b: Annotated[Inputs, doc("switches on for a train from b")] = ()
    speed: Annotated[Speed | None, doc("of the fastest train")] = None
    distance_a: Annotated[Distance | None, doc("from `approach_a` to the road")] = None
    distance_b: Annotated[Distance | None, doc("from `approach_b` to the road")] = None

    @property
    def detectors(self) -> dict[str, Inputs]:
        return {name: inputs for name in DETECTORS if (inputs := getattr(self, name))}


class Key(Section, frozen=True, kw_only=True):
    """A key switch or button."""

    type: Annotated[str, Choice(tuple(KEY_TYPES)), doc("what it does")]
    input: Annotated[Inputs, doc("its contact")] = ()
    lamp: Annotated[Outputs, doc("its lamp")] = ()
    track: Annotated[Id | None, doc("the track it acts on, if there are several")] = None
    side: Annotated[SideName | None, doc("the side it acts on")] = None


class Board(Section, frozen=True, kw_only=True):
    """A board beside the track."""

    type: Annotated[str, Choice(tuple(BOARD_TYPES)), doc("which board")]
    track: Annotated[Id | None, doc("the track it stands at, if there are several")] = None
    side: Annotated[SideName, doc("the side it stands on")]
    detector: Annotated[Inputs, doc("at the board; may be `approach_a` or `approach_b`")] = ()
    output: Annotated[Outputs, doc("on while the loco should whistle or ring")] = ()


class Reports(Section, frozen=True, kw_only=True):
    """Outputs that tell the layout how the crossing stands."""

    closed: Annotated[Outputs, doc("on in the phase `closed`")] = ()
    open: Annotated[Outputs, doc("on in the phase `open`")] = ()
    secured: Annotated[Outputs, doc("on while secured")] = ()
    fault: Annotated[Outputs, doc("on while there is any fault")] = ()


class Crossing(Section, frozen=True, kw_only=True):
    """One crossing. Every key may be left out."""

    name: Annotated[str | None, doc("shown to people")] = None
    style: Annotated[str, Choice(tuple(STYLES)), doc("a country's defaults")] = "de"
    scale: Annotated[Scale | None, doc("if not that of the whole file")] = None
    timings: Annotated[Timings, doc("how long things take")] = Timings()
    red_light: Annotated[Glow | None, doc("by style")] = None
    second_train_light: Annotated[Glow | None, doc("by style")] = None
    red_while_opening: Annotated[bool | None, doc("red until the barriers are up, by style")] = None
    lights: Annotated[Lights, doc("the road lights")] = Lights()
    red_proof: Annotated[dict[Id, Inputs], doc("inputs that see a red lamp burn")] = {}
    bell: Annotated[Outputs, doc("a bell, buzzer or sound")] = ()
    bell_until: Annotated[
        Annotated[str, Choice(("closed", "release"))] | None, doc("when it stops, by style")
    ] = None
    barriers: Annotated[dict[Id, Barrier], doc("the barriers")] = {}
    obstacle: Annotated[Inputs, doc("holds the delayed barriers up")] = ()
    signals: Annotated[dict[Id, Signal], doc("the driver's signals")] = {}
    tracks: Annotated[dict[Id, Track], doc("the tracks and their detectors")] = {}
    keys: Annotated[dict[Id, Key], doc("key switches and buttons")] = {}
    boards: Annotated[dict[Id, Board], doc("lineside boards")] = {}
    requests: Annotated[dict[Id, Inputs], doc("inputs that hold it secured")] = {}
    reports: Annotated[Reports, doc("outputs for the layout")] = Reports()
    on_link_loss: Annotated[
        str, Choice(("keep", "close")), doc("what to do while the broker or a peer is lost")
    ] = "keep"

    def track_of(self, thing: Key | Board) -> str | None:
        """With only one track, it need not be named."""
        return thing.track or (next(iter(self.tracks)) if len(self.tracks) == 1 else None)
