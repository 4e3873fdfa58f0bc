from argparse import Namespace
from pathlib import Path

from controller.cli.common import write
from controller.config.load import DEFAULT_PATHS, STARTER
from controller.config.problems import FileError


def main(arguments: Namespace) -> int:
    path: Path = arguments.file or arguments.config or DEFAULT_PATHS[0]
    path = path / DEFAULT_PATHS[0] if path.is_dir() else path
    if path.exists():
        raise FileError(path, "exists already and is left alone; name another: crossing init FILE")
    write(path, STARTER.read_text(encoding="utf-8"), mode="x")
    print(f"Wrote {path}. Edit it, then run: crossing check -c {path}")
    return 0
