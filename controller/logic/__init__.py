"""The railway rules. They do no I/O and read no clock: every call is told what time it is."""
