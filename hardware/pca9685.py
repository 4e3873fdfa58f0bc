"""A PCA9685 behind Adafruit's driver.

The event loop only notes what each channel should be. `Board.service` brings the chip in line,
and is called for all boards from one thread, because the driver shares one global buffer.
"""

import math
import struct
import warnings
from collections.abc import Callable
from itertools import groupby
from pathlib import Path
from typing import Any

from hardware import HardwareError

DEVICES = Path("/dev")
OSCILLATOR = 25_000_000
FULL = 4096
SERVO_FREQUENCY = 50
LAMP_FREQUENCY = 1000  # for a board without servos, where dimmed lamps need not flicker
_AWAKE, _MODE_MASK, _FIRST_CHANNEL = 0x20, 0x30, 0x06
# Seconds between health checks. A brown-out comes when servos move, so that is when to look.
_CHECK_IDLE, _CHECK_BUSY, _RETRY = 2.0, 0.25, 0.5


def open_bus(number: int) -> Any:
    if not (DEVICES / f"i2c-{number}").exists():
        cure = "switch it on with `sudo raspi-config nonint do_i2c 0`, or add --virtual to try it"
        raise HardwareError(f"there is no I²C bus {number}; {cure}")
    try:
        from adafruit_extended_bus import ExtendedI2C

        with warnings.catch_warnings(action="ignore"):  # that it cannot set the bus's speed
            return ExtendedI2C(number)
    except (ImportError, RuntimeError) as error:
        cure = "run `sudo systemd/install.sh`, or `pip install '.[pi]'`"
        raise HardwareError(f"a library for I²C is missing ({error}); {cure}") from None
    except (OSError, ValueError) as error:
        cure = "run `sudo usermod -aG i2c $USER` and log in again"
        raise HardwareError(f"I²C bus {number} cannot be opened ({error}); {cure}") from None


class Board:
    def __init__(self, bus: Any, address: int, poke: Callable[[], None]) -> None:
        from adafruit_pca9685 import PCA9685

        self._connect: Callable[[], Any] = lambda: PCA9685(bus, address=address)
        self._poke = poke
        self._chip: Any = None
        self._running_at = 0
        self._checked = -math.inf
        self._wanted: list[int | None] = [None] * 16  # None is not ours, and is left alone
        self._written: list[int | None] = [None] * 16
        self.frequency = SERVO_FREQUENCY
        self.problem: str | None = None

    @property
    def prescale(self) -> int:
        return round(OSCILLATOR / (FULL * self.frequency)) - 1

    def set(self, channel: int, ticks: int) -> None:
        if self._wanted[channel] != ticks:
            self._wanted[channel] = ticks
            self._poke()

    def service(self, now: float) -> float:
        """Write what has changed and check the chip. Returns the seconds until the next check."""
        wanted = self._wanted.copy()
        busy = self._chip is not None and wanted != self._written
        every = _RETRY if self.problem else _CHECK_BUSY if busy else _CHECK_IDLE
        try:
            if now >= self._checked + every - 1e-3 or self._running_at != self.frequency:
                self._checked = now
                self._check()
            if self._chip is not None:
                self._write(wanted)
        except (OSError, ValueError):  # a missing chip is a ValueError at first, an OSError later
            self._chip, self._checked = None, now
            self.problem = "does not answer; check its VCC, GND, SDA and SCL wires and its address"
        return self._checked + (_RETRY if self.problem else _CHECK_IDLE) - now

    def _check(self) -> None:
        problem, retuned = None, self._running_at != self.frequency
        self._running_at = self.frequency
        if self._chip is None or retuned:
            self._start()
        elif (
            self._chip.mode1_reg & _MODE_MASK != _AWAKE or self._chip.prescale_reg != self.prescale
        ):
            problem = "lost power for a moment; give the servos a 5 V supply of their own"
            self._start()
        self.problem = problem

    def _start(self) -> None:
        self._chip = self._connect()
        if self._chip.prescale_reg == self.prescale:
            self._chip.mode1_reg = _AWAKE  # setting the frequency would blink every output
        else:
            self._chip.frequency = self.frequency
        self._written = [None] * 16

    def _write(self, wanted: list[int | None]) -> None:
        for changed, run in groupby(range(16), lambda n: wanted[n] not in (None, self._written[n])):
            if changed:
                channels = list(run)
                data = b"".join(_registers(wanted[channel] or 0) for channel in channels)
                with self._chip.i2c_device as device:
                    device.write(bytes([_FIRST_CHANNEL + 4 * channels[0]]) + data)
        self._written = wanted


def _registers(ticks: int) -> bytes:
    """Bit 12 of the on count is "always on", and of the off count "always off"."""
    return struct.pack("<HH", *((FULL, 0) if ticks >= FULL else (0, ticks or FULL)))


class Channel:
    def __init__(self, board: Board, number: int, invert: bool = False) -> None:
        self._board = board
        self._number = number
        self._invert = invert

    def dim(self, duty: float) -> None:
        self._board.set(self._number, round(FULL * (1 - duty if self._invert else duty)))

    def pulse(self, width: float | None, low: float, high: float) -> None:
        tick = (self._board.prescale + 1) * 1e6 / OSCILLATOR
        ticks = 0
        if width is not None:
            ticks = min(max(round(width / tick), math.ceil(low / tick)), math.floor(high / tick))
        self._board.set(self._number, ticks)
