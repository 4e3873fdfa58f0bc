"""What is wrong with a file, said so that its author can mend it."""

import difflib
from collections.abc import Iterable
from typing import NamedTuple

Place = tuple[str | int, ...]  # keys and list positions from the top of the file
SHOWN = 50


class Problem(NamedTuple):
    line: int  # 0 for the file as a whole
    key: str
    message: str


class FileError(Exception):
    """A file that the user gave is wrong."""

    def __init__(self, file: object, problems: Iterable[Problem] | str) -> None:
        found = [Problem(0, "", problems)] if isinstance(problems, str) else list(problems)
        self.problems = sorted(dict.fromkeys(found), key=lambda problem: problem.line)
        lines = [
            ": ".join(filter(None, (f"{file}, line {line}" if line else str(file), key, message)))
            for line, key, message in self.problems[:SHOWN]
        ]
        if len(self.problems) > SHOWN:
            lines.append(f"... and {len(self.problems) - SHOWN} more")
        super().__init__("\n".join(lines))


def dotted(place: Place) -> str:
    return ".".join(part[:60] for part in place if isinstance(part, str))


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def suggest(word: str, choices: Iterable[str]) -> str:
    """The cure for a word that is not among the choices."""
    by_lower = {choice.lower(): choice for choice in choices}
    if near := difflib.get_close_matches(word[:100].lower(), list(by_lower)[:1000], n=1):
        return f"did you mean {by_lower[near[0]]!r}?"
    if not by_lower:
        return "there is none; add it, or remove this"
    return "choose from " + ", ".join(list(by_lower.values())[:30])
