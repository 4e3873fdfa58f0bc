"""The countries' styles. Each is a row of defaults that the file can override key by key."""

from typing import NamedTuple


class Style(NamedTuple):
    title: str
    yellow: float = 0.0
    red_light: str = "flashing"
    red_while_opening: bool = False
    bell_until: str = "closed"
    second_train_light: str = "steady"
    flash: float = 1.0


STYLES = {
    "de": Style("German light signals", yellow=3.0, red_light="steady"),
    "de_flashing": Style("German flashing light (Blinklicht)"),
    "at": Style("Austrian", yellow=4.0, red_light="steady", red_while_opening=True),
    "ch": Style("Swiss", red_while_opening=True),
    "uk": Style("British", yellow=3.0),
    "us": Style("American", red_while_opening=True),
    "nl": Style("Dutch", red_while_opening=True),
}
