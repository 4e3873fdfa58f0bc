"""Single key presses from the terminal, or from a pipe."""

import asyncio
import contextlib
import os
import re
import sys
import threading
from collections.abc import Iterator

_ARROWS = {"A": "up", "B": "down", "C": "right", "D": "left"}


@contextlib.contextmanager
def _unbuffered() -> Iterator[None]:
    if sys.platform == "win32" or not sys.stdin.isatty():
        yield
        return
    import termios
    import tty

    before = termios.tcgetattr(sys.stdin)
    tty.setcbreak(sys.stdin)
    try:
        yield
    finally:
        termios.tcsetattr(sys.stdin, termios.TCSADRAIN, before)


@contextlib.contextmanager
def keys() -> Iterator["asyncio.Queue[str]"]:
    """Letters in lower case, `up`, `down`, `left` and `right`, and `end` when no more can come."""
    loop = asyncio.get_running_loop()
    pressed: asyncio.Queue[str] = asyncio.Queue()

    def read() -> None:
        with contextlib.suppress(RuntimeError):  # the loop has ended
            with contextlib.suppress(OSError):
                while typed := os.read(sys.stdin.fileno(), 4096).decode(errors="ignore"):
                    for arrow, letter in re.findall(r"\x1b[\[O][0-9;]*(.)|(.)", typed):
                        loop.call_soon_threadsafe(
                            pressed.put_nowait, _ARROWS.get(arrow, letter.lower())
                        )
            loop.call_soon_threadsafe(pressed.put_nowait, "end")

    with _unbuffered():
        threading.Thread(target=read, name="keyboard", daemon=True).start()
        yield pressed
