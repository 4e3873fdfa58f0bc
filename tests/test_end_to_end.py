"""`crossing run --virtual` beside a real mosquitto."""

import json
import signal

import pytest

CONFIG = """
crossings:
  x:
    timings: {yellow: 0.5, red: 0.3, close: 1, open: 0.5, release: 0.2}
    lights: {yellow: GPIO17, red: pca/4}
    barriers: {n: {servo: pca/0, open: 1000us, closed: 2000us, keep_pulse: true}}
    signals: {s: {lamp: GPIO24, track: t, side: a}}
    tracks: {t: {approach_a: GPIO5, road: GPIO6}}
"""


@pytest.mark.parametrize("by", ["contact", "command"])
def test_the_whole_sequence(by, broker, launch):
    client, crossing = broker.client(), launch(broker.section() + CONFIG)
    client.expect("crossing/status/pi1", "online")
    crossing.until("1000 <= chip().pulse(0) < 1005")
    crossing.trip(5) if by == "contact" else client.send("crossing/x/command", "close")
    crossing.until("any(s.state == 1 for s in pin(17).states)")
    crossing.until("chip().duty(4) == 1 and pin(17).state == 0")
    for level in (1, 0, 1):
        crossing.until(f"pin(24).state == {level}")
    crossing.until("1995 < chip().pulse(0) <= 2000")
    client.expect("crossing/x/phase", "closed")
    retained = broker.retained()
    state = json.loads(retained["crossing/x/state"])
    wanted = {"secured": "true", "light/red": "on", "barrier/n": "closed", "signal/s": "proceed"}
    assert {path: retained[f"crossing/x/{path}"] for path in wanted} == wanted
    assert state["signals"]["s"] == {"state": "proceed", "aspect": "Bü 1"}
    why = "train from a on t has not worked road" if by == "contact" else "the command close stands"
    assert state["why"][0]["text"] == why
    crossing.wait_for_log(f"x is held: {why} (to free it: {state['why'][0]['cure']})")
    crossing.trip(6) if by == "contact" else client.send("crossing/x/command", "0")
    client.expect("crossing/x/phase", "open")
    phases = ["open", "yellow", "red", "closing", "closed", "opening", "open"]
    assert client.values("crossing/x/phase") == phases


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_a_stop_puts_the_signal_to_stop(how, broker, launch):
    client, crossing = broker.client(), launch(broker.section() + CONFIG)
    crossing.trip(5)
    client.expect("crossing/x/signal/s", "proceed")
    assert crossing.stop(how) == 0
    client.expect("crossing/status/pi1", "offline")
    retained = broker.retained()
    assert (retained["crossing/x/signal/s"], retained["crossing/x/secured"]) == ("stop", "false")
    assert json.loads(retained["crossing/x/state"])["signals"]["s"]["aspect"] == "Bü 0"


def test_a_stop_does_not_wait_for_a_frozen_broker(broker, launch):
    crossing = launch(broker.section("keepalive: 600") + CONFIG)
    crossing.wait_for_log("connected")
    broker.process.send_signal(signal.SIGSTOP)
    assert crossing.stop(signal.SIGTERM) == 0


def test_after_a_crash_the_will_is_sent_and_safe_withdraws_proceed(broker, launch, cli, tmp_path):
    client, crossing = broker.client(), launch(broker.section() + CONFIG)
    crossing.trip(5)
    client.expect("crossing/x/signal/s", "proceed")
    crossing.stop(signal.SIGKILL)
    client.expect("crossing/status/pi1", "offline")
    assert cli("safe", "--virtual", "-c", tmp_path / "config.yaml")[0] == 0
    client.expect("crossing/x/signal/s", "stop")


def test_a_stuck_bus_delays_neither_the_pins_nor_the_stop(launch):
    crossing = launch(CONFIG)
    crossing.ask("setattr(chip(), 'write', lambda data: __import__('time').sleep(1000))")
    crossing.trip(5)
    crossing.expect("x/phase", "closed")
    assert crossing.stop(signal.SIGTERM) == 0


def test_an_error_in_the_rules_ends_it_with_the_signal_at_stop(broker, launch):
    client, crossing = broker.client(), launch(broker.section() + CONFIG)
    crossing.trip(5)
    client.expect("crossing/x/signal/s", "proceed")
    crossing.ask("setattr(service.layout.crossings['x'], 'settle', None)")
    client.send("crossing/x/command", "close")
    assert crossing.popen.wait(20) == 1
    client.expect("crossing/x/signal/s", "stop")
    assert "stopped by an internal error" in crossing.log
    crossing._log.write_text("")  # this traceback is wanted
