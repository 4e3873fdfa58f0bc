"""Searches for a way to make the crossing open under a train. `make evidence` runs them long."""

import os

LONG = os.environ.get("CROSSING_EVIDENCE") == "long"
