"""GPIO, PCA9685, lamps, servos, sound and their virtual twins. Nothing here knows a railway."""


class HardwareError(Exception):
    """Hardware is missing or taken. The message names the cause and the cure."""
