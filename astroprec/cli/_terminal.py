"""What the command says on standard error."""

import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..catalogues import ON_NOTE, ON_PROGRESS
from ._flags import as_flags

_CLEAR_LINE = "\r\x1b[K"


def printable(text: str) -> str:
    """Spell out control characters, so that a file cannot steer the terminal."""
    return re.sub(
        r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda m: f"\\x{ord(m[0]):02x}", text
    )


def note(text: str) -> None:
    """Print a note, a warning or an error, with flags in place of keywords."""
    start = _CLEAR_LINE if sys.stderr.isatty() else ""
    print(f"{start}astroprec: {printable(as_flags(text))}", file=sys.stderr)


def report(text: str, is_guess: bool) -> None:
    """Print one of the reader's notes. A guess is a warning, as it is in Python."""
    note(f"warning: {text}" if is_guess else text)


@contextmanager
def reports_to_terminal() -> Iterator[None]:
    """Print the reader's notes, and on a terminal the progress of a slow command."""
    start = time.monotonic()

    def show_progress(step: str, fraction: float) -> None:
        if sys.stderr.isatty() and time.monotonic() - start > 0.5:
            text = f"{_CLEAR_LINE}{printable(step)} {min(fraction, 1):.0%}"
            end = "" if fraction < 1 else _CLEAR_LINE
            print(text, end=end, file=sys.stderr, flush=True)

    notes = ON_NOTE.set(report)
    progress = ON_PROGRESS.set(show_progress)
    try:
        yield
    finally:
        ON_NOTE.reset(notes)
        ON_PROGRESS.reset(progress)
