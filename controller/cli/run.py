import asyncio
import contextlib
import gc
from argparse import Namespace
from collections.abc import AsyncIterator
from pathlib import Path

from controller.cli.common import on_signals, run_loop
from controller.config.load import Config, load
from controller.runtime.log import log, logging_to_stderr
from controller.runtime.notify import Notifier
from controller.runtime.recorder import Recorder
from controller.runtime.service import Part, Service
from hardware.rig import Rig


def _mqtt(service: Service) -> Part:
    from controller.mqtt.link import Link

    return Link(service)


def _panel(service: Service) -> Part:
    from controller.panel.server import Panel

    return Panel(service)


@contextlib.asynccontextmanager
async def serving(config: Config, rig: Rig, record: Path | None = None) -> AsyncIterator[Service]:
    async with contextlib.AsyncExitStack() as stack:
        stack.callback(rig.close)
        service = Service(config, rig, {"mqtt": _mqtt, "panel": _panel})
        if record:
            recorder = stack.enter_context(contextlib.closing(Recorder(record)))
            service.listeners.append(recorder.update)
        stack.push_async_callback(service.close)
        service.start()
        yield service


async def _run(config: Config, virtual: bool, record: Path | None) -> int:
    notifier, reloads = Notifier(), set()

    async def reload() -> None:
        notifier.reloading()
        refusal = await service.reload()
        said = f"The changed file was refused: {refusal.splitlines()[0]}" if refusal else "Running"
        notifier.send("READY=1", f"STATUS={said}")

    def hang_up() -> None:
        reloads.add(task := asyncio.create_task(reload()))
        task.add_done_callback(reloads.discard)

    # A signal that comes during the start is handled once there is a service.
    on_signals(lambda: service.end(), "SIGINT", "SIGTERM")
    on_signals(hang_up, "SIGHUP")
    async with serving(config, Rig(config.settings.gpio.driver, virtual), record) as service:
        gc.freeze()  # what the start has made need never be searched for garbage
        notifier.send("READY=1", "STATUS=Running")
        notifier.feed_watchdog()
        log.info("ready: %s on %s pins", config.path, "virtual" if virtual else "real")
        error = await service.ended
        notifier.close()
    if error:
        log.error("stopped by an internal error, with every signal at stop", exc_info=error)
    else:
        log.info("stopped, with every signal at stop")
    return 1 if error else 0


def main(arguments: Namespace) -> int:
    config, record = load(arguments.config), arguments.record and arguments.record.absolute()
    with logging_to_stderr():
        return run_loop(_run(config, arguments.virtual, record))
