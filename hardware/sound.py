"""Sound through one long-lived `aplay`. Whatever goes wrong here is only a warning."""

import contextlib
import logging
import os
import subprocess
import time
from array import array
from pathlib import Path

from hardware import clips
from hardware.worker import Worker

log = logging.getLogger(__name__)
_CHUNK = 0.05  # seconds; its bytes fit one atomic write to a pipe
_AHEAD = 0.15
_RING_OUT = 1.5  # a clip up to this long plays to its end
_RETRY = 5.0


class Voice:
    """A sound that repeats while it is on."""

    def __init__(self, speaker: "Speaker", sound: str | Path, volume: float) -> None:
        self._speaker = speaker
        self._sound = sound
        self._volume = volume
        self._samples: array[int] | None = None
        self._at = 0
        self._on = False
        speaker.add(self)

    def show(self, mode: str) -> None:
        self._on = mode == "on"
        self._speaker.worker.poke()

    def rest(self, on: bool | None) -> None:
        self._speaker.voices = [voice for voice in self._speaker.voices if voice is not self]

    def take(self, count: int) -> "array[int] | None":
        if self._samples is None:
            try:
                self._samples = clips.samples(self._sound, self._volume)
            except ValueError as error:
                log.warning("no sound: %s", error)
                self._samples = array("h")
        clip, taken = self._samples, array("h")
        if not self._on and len(clip) > _RING_OUT * clips.RATE:
            self._at = 0
        while clip and len(taken) < count and (self._on or self._at):
            part = clip[self._at : self._at + count - len(taken)]
            taken += part
            self._at = (self._at + len(part)) % len(clip)
        return taken + array("h", bytes(2 * (count - len(taken)))) if taken else None


class Speaker:
    def __init__(self, device: str) -> None:
        self.device = device
        self.voices: list[Voice] = []
        self._player: subprocess.Popen[bytes] | None = None
        self._fed_until = self._retry_at = 0.0
        self._silences = 0
        self._warned = False
        self.worker = Worker("sound", self._feed)

    def add(self, voice: Voice) -> None:
        self.voices = [*self.voices, voice]

    def close(self) -> None:
        self.voices, self._silences = [], 0
        self.worker.stop(0.1)
        self._end_player()

    def _feed(self) -> float | None:
        now, count = time.monotonic(), int(_CHUNK * clips.RATE)
        self._fed_until = max(self._fed_until, now)
        while self._fed_until < now + _AHEAD:
            parts = [part for voice in self.voices if (part := voice.take(count))]
            if not parts and not self._silences:
                return None
            # aplay keeps back an unfinished period, so silence has to push the end out.
            self._silences = 6 if parts else self._silences - 1
            self._play(_mix(parts) if parts else bytes(2 * count), now)
            self._fed_until += count / clips.RATE
        return _CHUNK

    def _play(self, data: bytes, now: float) -> None:
        if now < self._retry_at:
            return
        try:
            if self._player is None:
                self._player = subprocess.Popen(
                    [*aplay(self.device), "-"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
            assert self._player.stdin
            os.set_blocking(self._player.stdin.fileno(), False)
            with contextlib.suppress(BlockingIOError):
                os.write(self._player.stdin.fileno(), data)
        except OSError:
            if not self._warned:
                log.warning("no sound on the device %r; `crossing doctor` says why", self.device)
            self._warned, self._retry_at = True, now + _RETRY
            self._end_player()

    def _end_player(self) -> None:
        player, self._player = self._player, None
        if player:
            with player:
                player.kill()


def aplay(device: str) -> list[str]:
    form = ["-t", "raw", "-f", "S16_LE", "-c", "1", "-r", str(clips.RATE)]
    return ["aplay", "-q", "-D", device, *form, "--buffer-time=120000"]


def _mix(parts: list["array[int]"]) -> bytes:
    if len(parts) == 1:
        return parts[0].tobytes()
    sums = map(sum, zip(*parts, strict=True))
    return array("h", (max(-32768, min(32767, level)) for level in sums)).tobytes()
