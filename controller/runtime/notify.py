"""systemd's notify protocol."""

import asyncio
import contextlib
import os
import socket
import time


class Notifier:
    def __init__(self) -> None:
        address = os.environ.get("NOTIFY_SOCKET", "")
        self._address = "\0" + address[1:] if address.startswith("@") else address
        self._timer: asyncio.TimerHandle | None = None

    def send(self, *lines: str) -> None:
        if not self._address:
            return
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as out:
            out.setblocking(False)
            out.sendto("\n".join(lines).encode(), self._address)

    def reloading(self) -> None:
        self.send("RELOADING=1", f"MONOTONIC_USEC={time.monotonic_ns() // 1000}")

    def feed_watchdog(self) -> None:
        """From the control loop itself, so that systemd notices when that stands still."""
        patience = os.environ.get("WATCHDOG_USEC", "")
        if patience.isdigit() and os.environ.get("WATCHDOG_PID") in (None, str(os.getpid())):
            self.send("WATCHDOG=1")
            loop = asyncio.get_running_loop()
            self._timer = loop.call_later(max(0.01, int(patience) / 2.5e6), self.feed_watchdog)

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()
        self.send("STOPPING=1")
