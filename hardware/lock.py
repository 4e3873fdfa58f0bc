"""One process to a pin or board.

A lock is an abstract socket: it needs no file and no permission, dies with its process, and
lets the kernel tell a second process who holds it.
"""

import os
import socket
import struct
import sys
from pathlib import Path

from hardware import HardwareError

NAMESPACE = "level-crossing"


class TakenError(HardwareError):
    pass


def lock(what: str) -> socket.socket | None:
    if sys.platform != "linux":
        return None
    name = f"\0{NAMESPACE}/{what[-70:]}".encode()[:100]
    held = socket.socket(socket.AF_UNIX)
    try:
        held.bind(name)
    except OSError:
        held.close()
        cure = "stop it first (the service: `sudo systemctl stop crossing`)"
        raise TakenError(f"{what} is in use by {_holder(name)}; {cure}") from None
    held.listen(socket.SOMAXCONN)
    return held


def _holder(name: bytes) -> str:
    try:
        with socket.socket(socket.AF_UNIX) as asking:
            asking.setblocking(False)
            asking.connect(name)
            pid = struct.unpack("3i", asking.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))[
                0
            ]
        command = os.fsdecode(Path(f"/proc/{pid}/cmdline").read_bytes()).replace("\0", " ").strip()
    except OSError:
        return "another level-crossing process"
    return f"process {pid} ({command})"
