"""What the command says on standard error."""

import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..catalogues import Listener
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


class Terminal(Listener):
    """Prints the reader's notes, and on a terminal the progress of slow steps."""

    def note(self, text: str, is_guess: bool = False) -> None:
        """Print a line."""
        note(text)

    @contextmanager
    def progress(self, label: str, total: int) -> Iterator[Callable[[int], None]]:
        """Show a percentage once a step has taken half a second."""
        start = time.monotonic()

        def show(text: str) -> None:
            if sys.stderr.isatty() and time.monotonic() - start > 0.5:
                print(_CLEAR_LINE + text, end="", file=sys.stderr, flush=True)

        try:
            yield lambda done: show(f"{label} {min(100 * done // max(total, 1), 100)}%")
        finally:
            show("")
