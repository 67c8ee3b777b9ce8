"""Errors, notes and progress, for whoever is listening."""

import re
from collections.abc import Sequence
from contextlib import nullcontext
from contextvars import ContextVar
from typing import Any, Self


class InputError(ValueError):
    """Something the user can mend; the message says how."""


class Listener:
    """Hears what was assumed and how far a step has come. This one ignores both."""

    def note(self, text: str, is_guess: bool = False) -> None:
        """Take note of something that the user should know."""

    def progress(self, label: str, total: int) -> Any:
        """Return a context whose value is called with the number of rows done."""
        return nullcontext(lambda done: None)


LISTENER = ContextVar("listener", default=Listener())  # noqa: B039


def note(text: str) -> None:
    """Tell the user something."""
    LISTENER.get().note(text)


def guess(text: str) -> None:
    """Tell the user of an assumption that could be wrong."""
    LISTENER.get().note(text, is_guess=True)


class Notebook(Listener):
    """Keeps the notes while it is open, and passes progress on."""

    def __enter__(self) -> Self:
        self.notes: list[str] = []
        self.guesses: list[str] = []
        self._outer, self._token = LISTENER.get(), LISTENER.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        LISTENER.reset(self._token)

    def note(self, text: str, is_guess: bool = False) -> None:
        """Keep a note, once."""
        for kept in (self.notes, self.guesses)[: 1 + is_guess]:
            if text not in kept:
                kept.append(text)

    def progress(self, label: str, total: int) -> Any:
        """Let whoever was listening before show it."""
        return self._outer.progress(label, total)


def listed(names: Sequence[str]) -> str:
    """Return names for a message, which must stay one short line."""
    shown = ", ".join(repr(name[:40]) for name in names[:40])
    return shown + (f" and {len(names) - 40} more" if len(names) > 40 else "")


def progress(label: str, total: int) -> Any:
    """Report on a long step; see `Listener.progress`."""
    return LISTENER.get().progress(label, total)


def printable(text: str) -> str:
    """Spell out control characters, so that a file cannot steer the terminal."""
    return re.sub(
        r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda m: f"\\x{ord(m[0]):02x}", text
    )
