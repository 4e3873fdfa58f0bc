"""Installed outside the checkout, the demo runs."""

import os
import pty
import shutil
import subprocess
import sys
import urllib.request

import pytest

from tests.support import ROOT, free_port, tool


def run(*command, **options):
    subprocess.run(command, check=True, capture_output=True, **options)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_demo_runs(source, tmp_path):
    copy, venv, port = tmp_path / "copy", tmp_path / "venv", free_port()
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, copy)
        target = next(tmp_path.glob("*.whl"))
    else:
        git = [tool("git"), "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for words in ("init", "add .", "commit -m all"):
            run(*git, *words.split(), cwd=copy)
        target = f"git+{copy.as_uri()}"
    run(sys.executable, "-m", "venv", venv)
    run(venv / "bin/pip", "install", "--no-compile", target)
    shutil.rmtree(copy)
    run(venv / "bin/crossing", "init", cwd=tmp_path)
    command = [venv / "bin/crossing", "demo", "--port", str(port)]
    with subprocess.Popen(command, cwd=venv, stdout=subprocess.PIPE, text=True) as demo:
        try:
            assert f"http://127.0.0.1:{port}/" in demo.stdout.readline()
            assert any(line.endswith("demo/signal/us1 proceed\n") for line in demo.stdout)
            with urllib.request.urlopen(f"http://127.0.0.1:{port}/scene.js") as response:
                assert response.status == 200
        finally:
            demo.terminate()
        assert demo.wait(20) == 0


def test_in_a_terminal_the_demo_draws_the_crossing():
    ours, its = pty.openpty()
    command = [sys.executable, "-m", "controller", "demo", "--port", str(free_port())]
    with subprocess.Popen(command, stdout=its) as demo, open(ours, "rb", buffering=0) as screen:
        os.close(its)
        seen = b""
        try:
            while b"held: train from a on east" not in seen:
                seen += screen.read(65536)
        finally:
            demo.terminate()
        while b"\x1b[?1049l" not in seen:  # it gives the screen back
            seen += screen.read(65536)
    assert "═══".encode() in seen and b"phase: yellow" in seen and demo.returncode == 0
