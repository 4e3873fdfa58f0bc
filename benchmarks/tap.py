"""Runs a program unchanged, and writes each change of a mock pin, with its time, to a pipe.

Usage: tap.py MODULE [ARGUMENTS]. It runs in the references' environments too.
"""

import os
import runpy
import struct
import sys
import time

from gpiozero.pins.mock import MockPin

RECORD = struct.Struct("ddd")
BUS = 100  # in place of a pin: a write that begins at the first channel


def tell(pin, level):
    os.write(1, RECORD.pack(time.monotonic(), pin, level))


def tap_pins():
    change = MockPin._change_state

    def tapped(pin, level):
        if changed := change(pin, level):
            tell(pin._number, level)
        return changed

    MockPin._change_state = tapped


def slow_the_bus():
    from hardware.emulator import Chip

    write = Chip.write

    def slow(chip, data):
        time.sleep((len(data) + 1) * 9 / 100_000)
        write(chip, data)
        if data[:1] == b"\x06":
            tell(BUS, len(data))

    Chip.write = slow


if __name__ == "__main__":
    tap_pins()
    if os.environ.get("SLOW_BUS"):
        slow_the_bus()
    del sys.argv[0]
    sys.path[0] = os.getcwd()
    runpy.run_module(sys.argv[0], run_name="__main__")
