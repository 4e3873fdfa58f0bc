"""The keys beside the track, and when their lamps are lit."""

from typing import Literal, NamedTuple


class KeyType(NamedTuple):
    title: str
    action: Literal["announce", "reset", "toggle", "shunt", "disable"]
    button: bool  # acts when pressed; a switch acts while turned
    lit_while: frozenset[str]  # all of: turned, secured, close


KEY_TYPES = {
    "et": KeyType("switch-on key (ET)", "announce", True, frozenset({"secured"})),
    "het": KeyType("auxiliary switch-on key (HET)", "announce", True, frozenset({"secured"})),
    "rs": KeyType("shunting switch (RS)", "shunt", False, frozenset({"turned", "secured"})),
    "ut": KeyType("disabling key (UT)", "disable", False, frozenset({"turned"})),
    "at": KeyType("switch-off key (AT)", "reset", True, frozenset()),
    "toggle": KeyType("close/open button", "toggle", True, frozenset({"close"})),
}


def lit(key_type: str, **facts: bool) -> bool:
    needed = KEY_TYPES[key_type].lit_while
    return bool(needed) and all(facts[fact] for fact in needed)
