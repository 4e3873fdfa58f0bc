"""Scenarios on a virtual clock, and model trains that trip detectors."""
