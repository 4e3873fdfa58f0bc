from argparse import Namespace

from controller.cli.common import at_the_bench
from controller.workbench.calibration import Calibration


def main(arguments: Namespace) -> int:
    return at_the_bench(
        arguments, lambda config, rig: Calibration(config, rig, arguments.barrier).run()
    )
