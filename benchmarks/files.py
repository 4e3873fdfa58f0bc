"""Long scenarios, and files and messages at their limits."""

import resource
import subprocess
import sys
import time

from benchmarks.subjects import CROSSING, spread

MEGABYTE = 2**20
CAP = 512 * MEGABYTE  # all that a Zero 2 W has


def _timed(*arguments):
    began = time.monotonic()
    done = subprocess.run(
        [sys.executable, "-m", "controller", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    assert b"Traceback" not in done.stderr, done.stderr
    return time.monotonic() - began, done.returncode


def simulate(subjects):
    config, scenario = subjects.folder / "day.yaml", subjects.folder / "day.txt"
    config.write_text(f"crossings:{CROSSING}")
    steps = ((1, "approach_a"), (20, "road_a"), (21, "road_b"), (40, "approach_b"))
    for days in (1, 10):
        starts = range(0, days * 86400, 120)
        lines = (f"{s + t} x/track/main/{d}/set pulse\n" for s in starts for t, d in steps)
        scenario.write_text("".join(lines))
        runs = [_timed("simulate", "-c", config, scenario) for _ in range(5)]
        assert not any(status for _, status in runs)
        median, slowest = spread([seconds for seconds, _ in runs])
        print(f"  {len(starts)} trains: median {median:.0f} ms, slowest of 5 {slowest:.0f} ms")


def limits(subjects):
    config, path = subjects.folder / "limits.yaml", subjects.folder / "large"
    config.write_text(f"crossings:{CROSSING}")
    check, replay, read = ("check", "-c"), ("simulate", "-c", config), ("railml", "import")
    bomb = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(99))
    railml = '<railML version="3.1">'
    cases = {
        "configuration over 1 MB": (check, "", "#", MEGABYTE + 1),
        "configuration, 1 MB of brackets": (check, "", "[", MEGABYTE),
        "configuration, 1 MB of one key": (check, "", "key: value\n", MEGABYTE),
        "configuration, alias bomb": (check, bomb, "#", MEGABYTE),
        "scenario over 100 MB": (replay, "", "#", 100 * MEGABYTE + 1),
        "scenario, 100 MB of wrong lines": (replay, "", "1 x/y z\r\n", 100 * MEGABYTE),
        "scenario, 100 MB in one line": (replay, "", "1 ", 100 * MEGABYTE),
        "railML over 50 MB": (read, railml, " ", 50 * MEGABYTE + 1),
        "railML, 50 MB of signals and no end": (read, railml, '<signalIS id="s"/>', 50 * MEGABYTE),
    }
    for name, (command, head, filler, size) in cases.items():
        path.write_text((head + filler * (size // len(filler)))[:size], newline="")
        seconds, status = _timed(*command, path)
        assert status == 2
        print(f"  {name}: refused in {seconds:.2f} s")
    with subjects.ours() as ours:
        resource.prlimit(ours.process.pid, resource.RLIMIT_DATA, (96 * MEGABYTE,) * 2)
        before, began = ours.megabytes(), time.monotonic()
        ours.client.send(ours.topic, bytes(100 * MEGABYTE))
        ours.reaction()
        grown = ours.megabytes() - before
        print(
            f"  message of 100 MB: passed over in {time.monotonic() - began:.2f} s, {grown:+.1f} MB"
        )
