"""What must always hold, checked from outside on the state that a crossing shows."""

from controller.logic.spec import NEVER, ROADS


def demanded(crossing):
    """The rules' own word, and beside it what must demand whatever the rules think."""
    spec, active = crossing.spec, crossing.inputs.active
    certain = [f"request/{name}" for name in spec.requests]
    certain += [f"key/{name}" for name, key in spec.keys.items() if key.type == "rs"]
    certain += [f"track/{n}/{d}" for n, t in spec.tracks.items() for d in t.detectors if d in ROADS]
    announced = any(track.trains for track in crossing.state.tracks.values())
    return bool(crossing.holds or crossing.state.close or announced or active & set(certain))


def check_step(spec, before, after, demand, red_for):
    """Invariants 1 to 3. `red_for` is how long red has shown without a break."""
    red = after["light/red"] != "off"
    for path, value in after.items():
        group, _, name = path.partition("/")
        if group == "barrier" and value in ("closing", "closed"):
            assert red, f"1: {path} is {value} without red"
            assert red_for >= spec.timings.red, f"1: {path} is {value} after too little red"
        promise = group == "key" and spec.keys[name].type in ("et", "het", "rs") and value == "on"
        if promise or value == "proceed":
            assert after["secured"] == "true", f"2: {path} is {value} while not secured"
        if group == "barrier" and demand and before.get(path) in ("closing", "closed"):
            assert value in ("closing", "closed"), f"3: {path} rises under a demand"
    assert red or after["secured"] == "false", "2: secured without red"
    if demand and before.get("light/red", "off") != "off":
        assert red, "3: red goes out under a demand"


def time_to_close(spec):
    barriers = spec.timings.close + max(spec.delays.values()) if spec.delays else 0
    return spec.timings.yellow + spec.timings.red + barriers


class Watch:
    """Invariants 1 to 4 on the updates of one crossing, and that no demand means open."""

    def __init__(self, crossing):
        self.crossing = crossing
        self.shown = {}
        self.red_since = self.closed_by = self.open_by = NEVER

    def see(self, update):
        self.reach(update.time)
        spec, now, demand = self.crossing.spec, update.time, demanded(self.crossing)
        before, self.shown = self.shown, self.shown | update.changes
        self.red_since = NEVER if self.shown["light/red"] == "off" else min(self.red_since, now)
        check_step(spec, before, self.shown, demand, now - self.red_since)
        closing = demand and "obstacle" not in self.crossing.inputs.active
        self.closed_by = min(self.closed_by, now + time_to_close(spec)) if closing else NEVER
        self.open_by = NEVER if demand else min(self.open_by, now + spec.timings.open)

    def reach(self, now):
        """Nothing has changed before `now`."""
        assert now <= self.closed_by or self.shown["phase"] == "closed", "4: not closed in time"
        assert now <= self.open_by or self.shown["phase"] == "open", "5: not open in time"
