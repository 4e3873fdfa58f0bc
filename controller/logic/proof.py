"""Red proof: inputs that see a red lamp burn."""

from collections.abc import Container

from controller.logic.spec import NEVER, SECOND, CrossingSpec, Time


class RedProof:
    def __init__(self, spec: CrossingSpec, good_until: dict[str, Time]) -> None:
        self._names = [f"red_proof/{name}" for name in spec.red_proof]
        # A flashing lamp is dark half of the time, so having seen it counts for one period.
        self._memory = spec.timings.flash if spec.red_light == "flashing" else 0
        self._patience = max(SECOND, self._memory)
        self._good_until = good_until
        self.proven = not self._names
        self.failed = False
        self.deadlines: list[Time] = []

    def settle(self, active: Container[str], red_since: Time, now: Time) -> None:
        if not self._names:
            return
        if red_since == NEVER:
            self._good_until.clear()
            self.proven, self.failed, self.deadlines = False, False, []
            return
        for name in self._names:
            if name in active:
                self._good_until[name] = NEVER
            elif self._good_until.setdefault(name, red_since) == NEVER:
                self._good_until[name] = now + self._memory
        missing_from = min(self._good_until[name] for name in self._names)
        self.proven = now < missing_from
        self.failed = now >= missing_from + self._patience
        self.deadlines = [missing_from, missing_from + self._patience]
