"""The input vocabulary that MQTT, scenarios and the panel share."""

from typing import NamedTuple

LEVELS = {
    **dict.fromkeys(("on", "1", "true", "active", "occupied"), "on"),
    **dict.fromkeys(("off", "0", "false", "inactive", "free"), "off"),
    "pulse": "pulse",
}
# The numbers are the aspects of the signal decoder.
COMMANDS = {
    **dict.fromkeys(("close", "1", "16"), "close"),
    **dict.fromkeys(("open", "0"), "open"),
    "reset": "reset",
}


class Event(NamedTuple):
    crossing: str
    input: str  # `command`, or a path such as `track/main/road`
    value: str
    source: str = "set"

    @property
    def path(self) -> str:
        return input_path(self.crossing, self.input)


class UnknownPathError(ValueError):
    pass


class UnknownPayloadError(ValueError):
    pass


def input_path(crossing: str, name: str) -> str:
    return f"{crossing}/command" if name == "command" else f"{crossing}/{name}/set"


def meaning(name: str, payload: str) -> str:
    words = COMMANDS if name == "command" else LEVELS
    if value := words.get(payload.strip().lower()):
        return value
    known = ", ".join(dict.fromkeys(words.values()))
    raise UnknownPayloadError(f"{payload[:40]!r} means nothing here; use one of {known}")
