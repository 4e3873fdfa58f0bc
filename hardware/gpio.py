"""GPIO through gpiozero's pin factories.

We hold pins, not gpiozero devices: those are set floating at exit, and ours must keep the safe
level that we leave them at.
"""

import asyncio
import contextlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hardware import HardwareError

CHIPS = Path("/sys/bus/gpio/devices")
HEADER_CHIPS = (b"raspberrypi,rp1-gpio", b"brcm,bcm2835-gpio", b"brcm,bcm2711-gpio")
PWM_FREQUENCY = 200
_CURES = {
    "lgpio": "sudo apt install python3-lgpio",
    "rpigpio": "sudo apt install python3-rpi-lgpio",
}


def header_chip() -> int | None:
    """The header's gpiochip has changed its number between kernels, so it is found by its make."""
    for path in sorted(CHIPS.glob("gpiochip*/of_node/compatible")):
        if set(path.read_bytes().split(b"\0")) & set(HEADER_CHIPS):
            return int(path.parts[-3].removeprefix("gpiochip"))
    return None


def _lgpio(chip: int) -> Any:
    # Importing lgpio makes a FIFO in LG_WD, and makes that the working directory.
    if "LG_WD" not in os.environ:
        os.environ["LG_WD"] = os.environ.get("RUNTIME_DIRECTORY") or tempfile.mkdtemp("-lgpio")
    from gpiozero.pins.lgpio import LGPIOFactory

    return LGPIOFactory(chip=chip)


def _rpigpio(chip: int) -> Any:
    from gpiozero.pins.rpigpio import RPiGPIOFactory

    return RPiGPIOFactory()


def open_factory(driver: str) -> Any:
    """Built here, because gpiozero would fall back to another factory with only a warning."""
    chip = header_chip()
    if chip is None:
        raise HardwareError("this is no Raspberry Pi, so it has no GPIO; add --virtual to try it")
    makers = {"lgpio": _lgpio, "rpigpio": _rpigpio}
    missing = []
    for name in makers if driver == "auto" else (driver,):
        try:
            return makers[name](chip)
        except (ImportError, AttributeError):  # pip may have installed an empty lgpio
            missing.append(name)
        except Exception as error:  # each library has its own kinds
            cure = "run `sudo usermod -aG gpio $USER` and log in again"
            raise HardwareError(f"{name} cannot open the GPIO ({error}); {cure}") from None
    raise HardwareError(f"the GPIO library {missing[0]} is missing; run `{_CURES[missing[0]]}`")


def claim(factory: Any, number: int) -> Any:
    try:
        return factory.pin(number)
    except Exception as error:
        cure = "see who has it with `gpioinfo`, or choose another pin"
        raise HardwareError(f"GPIO{number} cannot be used ({error}); {cure}") from None


class OutputPin:
    def __init__(self, pin: Any, invert: bool) -> None:
        self._pin = pin
        self.invert = invert
        self._level: float | None = None
        self._pwm = False

    def dim(self, duty: float) -> None:
        level = 1 - duty if self.invert else duty
        if level == self._level:
            return
        if self._level is None:
            self._claim(self.invert != (duty > 0))
        if not self._pwm and 0 < level < 1:
            # It starts low, which an inverted lamp would show; so it starts when it is needed.
            self._pin.frequency, self._pwm = PWM_FREQUENCY, True
        self._pin.state = self._level = level if self._pwm else bool(level)

    def freeze(self) -> None:
        """End the PWM, which would otherwise stop at any level when the process does."""
        if self._pwm and self._level is not None:
            self._pin.frequency, self._pwm = None, False
            self._pin.state = self._level = self.invert != (self._level != self.invert)

    def _claim(self, high: bool) -> None:
        if type(self._pin).__name__ == "LGPIOPin":
            # gpiozero would claim it low and then set it: an active-low relay would click.
            import lgpio

            lgpio.gpio_claim_output(self._pin.factory._handle, self._pin._number, int(high))
        else:
            self._pin.output_with_state(high)


def pull_input(pin: Any, pull: str) -> None:
    pin.input_with_pull("floating" if pull == "none" else pull)


class InputPin:
    """Tells its listeners, on the event loop, when there was an edge and whether to active."""

    def __init__(self, pin: Any, pull: str, worked: bool) -> None:
        """`worked` is for a mock pin that stands for a contact which is closed at rest."""
        self.pin = pin
        self.pull = pull
        self.listeners: list[Callable[[float, bool], None]] = []
        self._loop = asyncio.get_running_loop()
        pull_input(pin, pull)
        if worked:
            self.work(True)
        pin.edges = "both"
        pin.when_changed = self._edge

    def active(self) -> bool:
        return bool(self.pin.state) == (self.pull == "down")

    def work(self, active: bool) -> None:
        """Only a mock pin can be worked."""
        (self.pin.drive_high if active == (self.pull == "down") else self.pin.drive_low)()

    def close(self) -> None:
        self.pin.when_changed = None

    def _edge(self, ticks: float, level: int) -> None:
        # An exception here would end lgpio's only notification thread.
        with contextlib.suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._tell, ticks, bool(level) == (self.pull == "down"))

    def _tell(self, ticks: float, active: bool) -> None:
        for listener in self.listeners:
            listener(ticks, active)
