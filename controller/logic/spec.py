"""What the rules need to know about a crossing. Nothing here says how it is wired."""

from dataclasses import dataclass, field
from typing import Literal

# Whole microseconds, so that a replay meets every deadline exactly as the service did.
Time = int
SECOND: Time = 1_000_000
NEVER: Time = 2**62

Side = Literal["a", "b"]
OPPOSITE: dict[Side, Side] = {"a": "b", "b": "a"}
APPROACHES: dict[str, Side] = {"approach_a": "a", "approach_b": "b"}
ROADS: dict[str, Side | None] = {"road_a": "a", "road": None, "road_b": "b"}
DETECTORS = ("approach_a", "road_a", "road", "road_b", "approach_b")


def micros(seconds: float) -> Time:
    return round(seconds * SECOND)


@dataclass(frozen=True, slots=True)
class Timings:
    yellow: Time = 3 * SECOND
    red: Time = 3 * SECOND
    close: Time = 6 * SECOND
    open: Time = 6 * SECOND
    release: Time = 2 * SECOND
    departure: Time = 60 * SECOND
    overdue: Time = 240 * SECOND
    reset_after: Time = NEVER
    flash: Time = SECOND
    signal_flash: Time = SECOND


@dataclass(frozen=True, slots=True)
class TrackSpec:
    detection: str = "contacts"
    detectors: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class KeySpec:
    type: str
    track: str | None = None
    side: Side | None = None


@dataclass(frozen=True, slots=True)
class SignalSpec:
    type: str = "bue"
    track: str | None = None
    side: Side | None = None
    proceed_when: str = "secured"
    covers: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class BoardSpec:
    """A lineside board that gives a cue. `detector` names one of the track's; None is its own."""

    type: str
    track: str | None
    side: Side
    detector: str | None = None


@dataclass(frozen=True, slots=True)
class CrossingSpec:
    timings: Timings = Timings()
    red_light: str = "steady"
    second_train_light: str = "steady"
    red_while_opening: bool = False
    bell_until: str = "closed"
    on_link_loss: str = "keep"
    delays: dict[str, Time] = field(default_factory=dict)  # one for each barrier
    obstacle: bool = False
    tracks: dict[str, TrackSpec] = field(default_factory=dict)
    keys: dict[str, KeySpec] = field(default_factory=dict)
    signals: dict[str, SignalSpec] = field(default_factory=dict)
    boards: dict[str, BoardSpec] = field(default_factory=dict)
    requests: tuple[str, ...] = ()
    red_proof: tuple[str, ...] = ()
