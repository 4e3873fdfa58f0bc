import sys
from argparse import Namespace

from controller.cli.common import write
from controller.config.load import load
from controller.railml.export import export
from controller.railml.importer import convert


def main(arguments: Namespace) -> int:
    exporting = arguments.way == "export"
    text, notes = (
        (export(load(arguments.config).settings), []) if exporting else convert(arguments.file)
    )
    if arguments.output:
        write(arguments.output, text, mode="x")
    else:
        sys.stdout.buffer.write(text.encode())  # whatever the console's code page is
    if arguments.output or not sys.stdout.isatty():  # else they have just been shown, as comments
        sys.stderr.writelines(f"{note}\n" for note in notes)
    return 0
