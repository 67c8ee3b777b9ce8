"""What the command says on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..catalogues import (
    Listener,
    note,  # noqa: F401
    printable,
)

_CLEAR_LINE = "\r\x1b[K"


class Terminal(Listener):
    """Prints notes, and on a terminal the progress of slow steps."""

    def note(self, text: str, is_guess: bool = False) -> None:
        """Print a line."""
        start = _CLEAR_LINE if sys.stderr.isatty() else ""
        print(f"{start}astroprec: {printable(text)}", file=sys.stderr)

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
