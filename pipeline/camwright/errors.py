"""The exceptions that Camwright raises on purpose."""

from __future__ import annotations


class CamwrightError(Exception):
    """A problem that the user can mend; the message says how."""


class DesignError(CamwrightError):
    """Bad input. `key` is the design key or the line at fault, `file` the file that holds it."""

    def __init__(self, key: str, problem: str, file: str = "") -> None:
        super().__init__(key, problem, file)
        self.key, self.problem, self.file = key, problem, file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.problem) if part)
