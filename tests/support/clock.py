"""The whole runtime on a virtual clock: time jumps to the next timer, and no thread runs."""

import asyncio
import contextlib
import functools
import selectors

from controller.cli.run import serving
from controller.config.load import load
from hardware.rig import Rig


class _Selector(selectors.SelectSelector):
    now = 1000.0
    wakeups = 0

    def select(self, timeout=None):
        assert timeout is not None, "nothing is left that could wake the loop"
        self.wakeups += timeout > 0
        self.now += timeout
        return []


class VirtualLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self.clock = _Selector()
        super().__init__(self.clock)
        self._clock_resolution = 1e-7  # floats are coarser than a nanosecond after some months

    def time(self):
        return self.clock.now

    def run_in_executor(self, executor, function, *arguments):
        future = self.create_future()
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future


class InlineWorker:
    def __init__(self, name, job):
        self._job, self._loop = job, asyncio.get_running_loop()
        self._poked, self._timer = False, None

    def poke(self):
        if not self._poked:
            self._poked = True
            self._loop.call_soon(self._run)

    def stop(self):
        self._job()
        self._job = lambda: None

    def _run(self):
        self._poked = False
        if self._timer:
            self._timer.cancel()
        if (again := self._job()) is not None:
            self._timer = self._loop.call_later(again, self._run)


def virtual_time(test):
    @functools.wraps(test)
    def run(*arguments, **options):
        errors = []
        with asyncio.Runner(loop_factory=VirtualLoop) as runner:
            runner.get_loop().set_exception_handler(lambda _, context: errors.append(context))
            result = runner.run(test(*arguments, **options))
        assert not errors
        return result

    return run


class Bench:
    """The service from outside: its pins, its boards and its state."""

    def __init__(self, service):
        self.service = service
        self.loop = asyncio.get_running_loop()
        self.began = self.loop.time()

    def pin(self, number):
        return self.service.rig.factory.pin(number)

    @property
    def bus(self):
        return self.service.rig.buses[1]

    @property
    def chip(self):
        return self.bus.chips[0x40]

    def __getitem__(self, path):
        return self.service.layout.shown["x"][path]

    def send(self, path, payload):
        self.service.submit([self.service.layout.event(f"x/{path}", payload)])

    async def at(self, seconds):
        await asyncio.sleep(self.began + seconds - self.loop.time())

    async def trip(self, number, seconds=0.1):
        self.pin(number).drive_low()
        await asyncio.sleep(seconds)
        self.pin(number).drive_high()

    async def sample(self, read, seconds, every=0.02):
        values = []
        for _ in range(round(seconds / every)):
            await asyncio.sleep(every)
            values.append(read())
        return values


@contextlib.asynccontextmanager
async def running(path, record=None):
    async with serving(load(path), Rig("auto", True, InlineWorker), record) as service:
        yield Bench(service)
        if service.ended.done():
            raise service.ended.result()
