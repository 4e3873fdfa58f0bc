import sys
from argparse import Namespace

from controller.cli.common import print_utf8
from controller.config.load import load
from controller.railml.export import export
from controller.railml.importer import convert


def main(arguments: Namespace) -> int:
    if arguments.way == "export":
        print_utf8(export(load(arguments.config).settings))
        return 0
    text, notes = convert(arguments.file)
    print_utf8(text)
    if not sys.stdout.isatty():  # on a terminal they have just been shown, as comments
        print(*notes, sep="\n", file=sys.stderr)
    return 0
