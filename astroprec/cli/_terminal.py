"""What the command says on standard error."""

import re
import sys
import time

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_CLEAR_LINE = "\r\x1b[K"


class CommandError(Exception):
    """Something the user can mend; the message says how."""


def printable(text: str) -> str:
    """Spell out control characters, so that a file cannot steer the terminal."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def note(text: str) -> None:
    """Tell the user something."""
    start = _CLEAR_LINE if sys.stderr.isatty() else ""
    print(f"{start}astroprec: {printable(text)}", file=sys.stderr)


class Progress:
    """A percentage, shown on a terminal once a step has taken half a second."""

    def __init__(self, label: str, total: int) -> None:
        self._label, self._total = label, max(total, 1)
        self._start, self._shown = time.monotonic(), False

    def __enter__(self) -> "Progress":
        return self

    def update(self, done: int) -> None:
        """Show that ``done`` of the rows are done."""
        if sys.stderr.isatty() and time.monotonic() - self._start > 0.5:
            percent = min(100 * done // self._total, 100)
            print(
                f"{_CLEAR_LINE}{self._label} {percent}%",
                end="",
                file=sys.stderr,
                flush=True,
            )
            self._shown = True

    def __exit__(self, *_: object) -> None:
        if self._shown:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
