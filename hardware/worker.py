"""A thread for whatever may block: the I²C bus, the disk, the loudspeaker, the log."""

import threading
import traceback
from collections.abc import Callable

# Does all that is waiting, and says in how many seconds it wants to run again unasked.
Job = Callable[[], float | None]


class Worker:
    """Pokes that come while the job runs make it run once more, so nothing queues up."""

    def __init__(self, name: str, job: Job, pause: float = 0) -> None:
        self._job = job
        self._pause = pause
        self._poked = threading.Event()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._thread.start()

    def poke(self) -> None:
        if not self._poked.is_set():
            self._poked.set()

    def stop(self, patience: float = 0.3) -> None:
        """Run the job a last time, but do not wait for one that hangs."""
        self._stopping.set()
        self._poked.set()
        self._thread.join(patience)

    def _run(self) -> None:
        while True:
            self._poked.clear()
            last = self._stopping.is_set()
            try:
                again = self._job()
            except Exception:  # a dead thread would leave its outputs stuck, and silently
                traceback.print_exc()
                again = 2.0
            if last:
                return
            if self._pause:
                self._stopping.wait(self._pause)
            self._poked.wait(again)


Spawn = Callable[[str, Job], Worker]
