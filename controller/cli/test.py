import math
import sys
from argparse import Namespace

from controller.cli.common import at_the_bench
from controller.workbench.lamp_test import lamp_test


def main(arguments: Namespace) -> int:
    watch = arguments.watch
    if watch is None:
        watch = math.inf if sys.stdout.isatty() else 0
    return at_the_bench(
        arguments, lambda config, rig: lamp_test(config, rig, arguments.each, watch)
    )
