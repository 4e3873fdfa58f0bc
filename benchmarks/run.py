"""`make bench`. Name parts to run only those: python -m benchmarks.run reaction idle"""

import itertools
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.files import limits, simulate
from benchmarks.subjects import CROSSING, Subjects, spread
from benchmarks.tap import BUS
from tests.support.broker import Broker

ROUNDS = 300


def show(name, seconds):
    median, p99 = spread(seconds)
    print(f"  {name}: median {median:.2f} ms, p99 {p99:.2f} ms ({len(seconds)} samples)")


def reaction(subjects):
    with subjects.floor() as floor, subjects.mqtt_io() as theirs, subjects.ours() as ours:
        named = {"floor": floor, "mqtt-io": theirs, "level-crossing": ours}
        rounds = [[subject.reaction() for subject in named.values()] for _ in range(ROUNDS)]
        for (name, subject), times in zip(named.items(), zip(*rounds, strict=True), strict=True):
            show(f"{name} ({subject.megabytes():.1f} MB)", times)


def start(subjects):
    starters = {
        "floor": subjects.floor,
        "mqtt-io": subjects.mqtt_io,
        "level-crossing": subjects.ours,
    }
    times = {name: [] for name in starters}
    for _, name in itertools.product(range(15), starters):
        with starters[name]() as subject:
            times[name].append(subject.ready_after)
    for name, seconds in times.items():
        show(name, seconds)


def idle(subjects):
    with subjects.ours(WATCHDOG_USEC="10000000") as ours:
        ours.drain(5)
        wakeups, cpu = ours.wakeups(), ours.cpu_seconds()
        time.sleep(60)
        print(f"  {(ours.wakeups() - wakeups) / 60:.2f} wake-ups a second, in all threads")
        print(f"  {(ours.cpu_seconds() - cpu) / 0.6:.3f} % of a core")


def servos(subjects):
    barriers = ", ".join(f"b{n}: {{servo: pca/{n}, open: 600, closed: 2400}}" for n in range(16))
    text = "\n  x: {lights: {yellow: GPIO17}}\n  y: {red_while_opening: true, "
    text += f"timings: {{yellow: 0, red: 0}}, barriers: {{{barriers}}}}}"
    with subjects.ours(crossings=text, SLOW_BUS="1") as ours:
        ours.drain(4)
        resting = [ours.reaction() for _ in range(ROUNDS // 2)]
        ours.client.send("ours/y/command", "close")
        ours.drain(4.5)
        began, moving = time.monotonic(), []
        for turn in range(ROUNDS // 12):  # to and fro about the middle, where all 16 keep moving
            ours.client.send("ours/y/command", "close" if turn % 2 else "open")
            moving += [ours.reaction() for _ in range(12)]
        frames = [t for t, pin, _ in ours.changes if pin == BUS and t > began]
    show("reaction at rest", resting)
    show("reaction with 16 servos moving", moving)
    show("time between frames on the bus", [b - a for a, b in itertools.pairwise(frames)])
    print(f"  {(len(frames) - 1) / (frames[-1] - frames[0]):.1f} frames a second")


def scale(subjects):
    unwired = re.sub(r"GPIO\d+|pca/\d+", "virtual", CROSSING)
    for count in (1, 10, 100):
        text = CROSSING + "".join(unwired.replace("x:", f"c{n}:") for n in range(count - 1))
        with subjects.ours(crossings=text) as ours:
            ours.drain(3)
            cpu, times = ours.cpu_seconds(), [ours.reaction() for _ in range(ROUNDS // 2)]
            each = (ours.cpu_seconds() - cpu) / ROUNDS * 1000
            show(
                f"{count} crossings ({ours.megabytes():.1f} MB, {each:.2f} ms of CPU an event)",
                times,
            )


def accuracy(subjects):
    text = """
  x:
    timings: {yellow: 1, red: 0.5}
    lights: {yellow: {at: GPIO17, fade: 0}}
    reports: {closed: GPIO18}
  y: {signals: {s: {lamp: {at: GPIO24, fade: 0}}}}"""
    with subjects.ours(crossings=text) as ours:
        ours.client.send("ours/y/command", "close")
        ours.changes.clear()
        for _ in range(300):
            ours.send(True)
            ours.drain(1.8)
            ours.send(False)
            ours.drain(0.2)

    def edges(number, rising):
        return [t for t, pin, level in ours.changes if pin == number and bool(level) == rising]

    for name, setting, begins, ends in (
        ("yellow", 1, edges(17, True), edges(17, False)),
        ("red", 0.5, edges(17, False), edges(18, True)),
        ("flash period", 1, edges(24, True)[:-1], edges(24, True)[1:]),
    ):
        show(f"error of {name}", [abs(b - a - setting) for a, b in zip(begins, ends, strict=True)])
    late = [time - count for count, time in enumerate(edges(24, True))]
    drift = statistics.median(late[-30:]) - statistics.median(late[:30])
    print(f"  drift over {len(late)} flashes: {drift * 1000:.2f} ms")


PARTS = {f.__name__: f for f in (reaction, start, idle, servos, scale, simulate, limits, accuracy)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory() as folder, Broker(Path(folder)) as broker:
        broker.start()
        subjects = Subjects(broker, Path(folder))
        for name in sys.argv[1:] or PARTS:
            print(name)
            PARTS[name](subjects)
