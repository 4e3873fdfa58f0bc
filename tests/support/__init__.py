"""What the tests and benchmarks share."""

import os
import shutil
import socket
import time
from pathlib import Path

import pytest

from controller.config.load import parse

ROOT = Path(__file__).parents[2]


def config_of(text):
    return parse(text, Path("config.yaml"))


def tool(name):
    found = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")
    return found or pytest.skip(f"{name} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def eventually(condition, patience=20, explain=lambda: ""):
    """The patience is for a slow machine; no test measures speed with it."""
    deadline = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < deadline, f"it never came true\n{explain()}"
        time.sleep(0.01)
    return result
