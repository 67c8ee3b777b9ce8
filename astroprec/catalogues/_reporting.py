"""Errors, notes and progress, for whoever is listening."""

import re
from contextlib import nullcontext
from contextvars import ContextVar
from typing import Any


class InputError(ValueError):
    """Something the user can mend; the message says how."""


class Listener:
    """Hears what was assumed and how far a step has come. This one ignores both."""

    def note(self, text: str) -> None:
        """Take note of something that the user should know."""

    def progress(self, label: str, total: int) -> Any:
        """Return a context whose value is called with the number of rows done."""
        return nullcontext(lambda done: None)


LISTENER = ContextVar("listener", default=Listener())  # noqa: B039


def note(text: str) -> None:
    """Tell the user something."""
    LISTENER.get().note(text)


def progress(label: str, total: int) -> Any:
    """Report on a long step; see `Listener.progress`."""
    return LISTENER.get().progress(label, total)


def printable(text: str) -> str:
    """Spell out control characters, so that a file cannot steer the terminal."""
    return re.sub(
        r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda m: f"\\x{ord(m[0]):02x}", text
    )
