"""The command as a process of its own, with a probe on its pins and boards."""

import json
import os
import subprocess
import sys
import time

from tests.support import ROOT, eventually


class Process:
    def __init__(self, arguments, log, environment):
        self._log = log
        with log.open("w") as errors:
            self.popen = subprocess.Popen(
                [sys.executable, "-m", "tests.support.probe", *map(str, arguments)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                text=True,
                cwd=ROOT,
                env=os.environ | {key: str(value) for key, value in environment.items()},
            )

    @property
    def log(self):
        return self._log.read_text()

    def wait_for_log(self, words, count=1):
        eventually(lambda: self.log.count(words) >= count, explain=lambda: self.log)

    def ask(self, expression):
        print(expression, file=self.popen.stdin, flush=True)
        return json.loads(self.popen.stdout.readline())

    def until(self, expression):
        return eventually(lambda: self.ask(expression), explain=lambda: f"{expression}\n{self.log}")

    def expect(self, path, value):
        self.until(f"shown({path!r}) == {value!r}")

    def trip(self, number):
        self.ask(f"pin({number}).drive_low()")
        time.sleep(0.005)
        self.ask(f"pin({number}).drive_high()")

    def stop(self, signal):
        self.popen.send_signal(signal)
        return self.popen.wait(20)

    def kill(self):
        self.popen.kill()
        self.popen.wait()
        self.popen.stdin.close()
        self.popen.stdout.close()
