"""Errors, notes and progress reports.

A message advises a keyword in backticks, as in `no_motion=True`. The command shows
each as its flag.
"""

from collections.abc import Sequence
from contextlib import nullcontext
from contextvars import ContextVar
from typing import Any, Self


class InputError(ValueError):
    """A fault in the input that the user can mend; the message says how."""


class Listener:
    """Receives notes and progress reports. This base class ignores both."""

    def note(self, text: str, is_guess: bool = False) -> None:
        """Receive something that the user should know."""

    def progress(self, label: str, total: int) -> Any:
        """Return a context whose value is called with the number of rows done."""
        return nullcontext(lambda done: None)


LISTENER = ContextVar("listener", default=Listener())  # noqa: B039


class Notebook(Listener):
    """Collects the notes that are made inside its ``with`` block."""

    def __enter__(self) -> Self:
        # The text of each note, and whether it is a guess
        self.notes: dict[str, bool] = {}
        self._outer, self._token = LISTENER.get(), LISTENER.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        LISTENER.reset(self._token)

    def note(self, text: str, is_guess: bool = False) -> None:
        """Keep a note, once."""
        self.notes[text] = is_guess

    def progress(self, label: str, total: int) -> Any:
        """Pass progress on to the listener that was there before."""
        return self._outer.progress(label, total)


def note(text: str) -> None:
    """Tell the user what was chosen or assumed."""
    LISTENER.get().note(text)


def guess(text: str) -> None:
    """Tell the user of an assumption that could be wrong. In Python it warns."""
    LISTENER.get().note(text, is_guess=True)


def progress(label: str, total: int) -> Any:
    """Report on a long step; see `Listener.progress`."""
    return LISTENER.get().progress(label, total)


def listed(names: Sequence[str]) -> str:
    """Return names for a message, cut short if they are many or long."""
    shown = ", ".join(repr(name[:40]) for name in names[:40])
    return shown + (f" and {len(names) - 40} more" if len(names) > 40 else "")
