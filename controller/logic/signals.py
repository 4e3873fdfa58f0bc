"""The signals that tell the driver whether the crossing is secured."""

from typing import NamedTuple

from controller.logic.holds import REASONS, Hold
from controller.logic.spec import SignalSpec


class Aspect(NamedTuple):
    name: str
    marker: str
    lamp: str


def _aspects(stop: str, proceed: str, lamp: str) -> dict[str, Aspect]:
    return {"stop": Aspect(stop, "on", "off"), "proceed": Aspect(proceed, "on", lamp)}


SIGNAL_TYPES: dict[str, dict[str, Aspect]] = {
    "bue": _aspects("Bü 0", "Bü 1", "flashing"),
    "bue100": _aspects("Bü 100", "Bü 101", "flashing"),
    "bue_steady": _aspects("Bü 0", "Bü 1", "on"),
    "so16": _aspects("So 16b", "So 16a", "on"),
    "ch": _aspects("Kontrolllicht dunkel", "Kontrolllicht blinkt", "flashing"),
    "ekues": _aspects("EK nicht gesichert", "EK gesichert", "flashing"),
    "dci": {
        "stop": Aspect("flashing red", "flashing", "off"),
        "proceed": Aspect("flashing white", "off", "flashing"),
    },
}


def addressed(signal: SignalSpec, holds: list[Hold]) -> bool:
    """Whether the crossing is held for a driver who faces this signal."""
    if signal.track is None and signal.side is None:
        return True
    return any(
        REASONS[hold.kind].any_direction
        or (hold.name and signal.track in (None, hold.name) and signal.side in (None, hold.side))
        for hold in holds
    )
