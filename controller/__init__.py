"""A Raspberry Pi controller for model railway level crossings. Its import packages are internal."""

__version__ = "1.0.0"
