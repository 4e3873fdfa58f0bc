"""Model trains: where along its way a train makes which detector go on and off.

Places are measured from the middle of the road, in the direction of travel.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from controller.logic.spec import Side

Span = tuple[float, float]


class Line(NamedTuple):
    """How far from the middle of the road the detectors are."""

    approach: float = 1.0
    road_contact: float = 0.27
    road_edge: float = 0.2


class Mark(NamedTuple):
    head: float
    detector: str
    on: bool


def zones(line: Line, detection: str, detectors: Iterable[str], side: Side) -> dict[str, Span]:
    """What each detector sees of the way of a train from `side`."""
    names, near, far = list(detectors), line.road_contact, line.approach
    if detection == "sections":
        inner = near if any(name.startswith("road") for name in names) else 0
        of_a = {"approach": (-far, -inner), "road": (-near, 0)}
    else:
        of_a, near = {"approach": (-far, -far), "road": (-near, -near)}, 0
    found = {"road": (-near, near)}
    for kind, (low, high) in of_a.items():
        for end in "ab":
            found[f"{kind}_{end}"] = (low, high) if end == side else (-high, -low)
    return {name: found[name] for name in names}


def bodies(lengths: Iterable[float], gap: float) -> list[Span]:
    """From where to where behind the head each vehicle reaches."""
    spans, behind = [], 0.0
    for length in lengths:
        spans.append((behind, behind + length))
        behind += length + gap
    return spans


def marks(seen: list[Span], watched: Mapping[str, Span]) -> list[Mark]:
    """`seen` is what detectors notice of the train, in order: bodies, wheels or magnets."""
    found: list[Mark] = []
    for detector, (low, high) in watched.items():
        for index, (front, back) in enumerate(seen):
            if index and found[-1].head >= low + front:
                found.pop()  # it is still on
            else:
                found.append(Mark(low + front, detector, True))
            found.append(Mark(high + back, detector, False))
    return sorted(found)
