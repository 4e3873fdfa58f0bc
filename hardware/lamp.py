"""A lamp that glows up and down like a filament and flashes in step with the others."""

from typing import NamedTuple, Protocol

from hardware.animator import FRAME, Animator, next_frame

GAMMA = 2


class Dimmer(Protocol):
    def dim(self, duty: float) -> None:
        """From 0, dark, to 1."""


class Look(NamedTuple):
    brightness: float = 1.0
    fade: float = 0.0  # seconds to glow down; it glows up in half of that
    period: float = 1.0
    lit: float = 0.5  # this share of the period
    shift: float = 0.0  # of the period; 0.5 alternates with the others


class Lamp:
    def __init__(self, animator: Animator, dimmer: Dimmer, look: Look) -> None:
        self._animator = animator
        self._dimmer = dimmer
        self._look = look
        self._mode: str | None = None
        self._began = 0.0
        self._glow: float | None = None  # None takes the first mode at once, without a fade
        self._fading_since: float | None = None

    def show(self, mode: str) -> None:
        """`on`, `flashing`, or dark for any other word."""
        if mode == self._mode:
            return
        if mode == "flashing":
            self._began = self._animator.join_beat(self, self._look.period)
        elif self._mode == "flashing":
            self._animator.leave_beat(self, self._look.period)
        self._mode = mode
        self._animator.wake(self)

    def rest(self, on: bool | None) -> None:
        """Stop for good, fully on or off; None leaves the output to a successor."""
        self._animator.leave_beat(self, self._look.period)
        self._animator.forget(self)
        if on is not None:
            self._dimmer.dim(self._look.brightness * on)

    def frame(self, now: float) -> float | None:
        look = self._look
        lit, edge = self._flash(now) if self._mode == "flashing" else (self._mode == "on", None)
        if self._glow is None or not look.fade:
            self._glow = float(lit)
        else:
            # A fade starts one frame in, so that the lamp answers at once.
            passed = FRAME if self._fading_since is None else now - self._fading_since
            change = passed / look.fade * (2 if lit else -1)
            self._glow = min(1.0, max(0.0, self._glow + change))
        self._dimmer.dim(look.brightness * self._glow**GAMMA)
        self._fading_since = None if self._glow == lit else now
        if self._fading_since is None:
            return edge
        return min(edge, next_frame(now)) if edge else next_frame(now)

    def _flash(self, now: float) -> tuple[bool, float]:
        """Whether it is lit, and when that changes. Counted from the beat, so it cannot drift."""
        look = self._look
        count, part = divmod((now - self._began + 1e-6) / look.period - look.shift, 1)
        lit = part < look.lit
        return lit, self._began + (count + look.shift + (look.lit if lit else 1)) * look.period
