"""Run a scenario through the rules, with no clock but its own times."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

from controller.logic.events import Event
from controller.logic.layout import Layout, Update
from controller.logic.spec import NEVER, Time


def replay(
    layout: Layout, scenario: Iterable[tuple[Time, Event]], until: Time = NEVER
) -> Iterator[Update]:
    """The resting state, then every update until nothing is pending or the time is up."""
    yield from layout.step(0)
    for time, group in groupby(scenario, itemgetter(0)):
        if time > until:
            break
        while layout.deadline < time:
            yield from layout.step(layout.deadline)
        yield from layout.step(time, [event for _, event in group])
    while (time := layout.deadline) <= until and time != NEVER:
        yield from layout.step(time)
