"""Measures the service from outside. docs/performance.md gives the method and the figures."""
