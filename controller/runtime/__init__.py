"""The running service: the rules on a real clock, joined to pins, boards and files."""
