"""Errors, notes and progress reports.

A message advises a keyword in backticks, as in `no_motion=True`. The command shows
each as its flag.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

# Who is told of each note and whether it is a guess, and of each step and its fraction
ON_NOTE = ContextVar[Callable[[str, bool], None]]("note", default=lambda *_: None)
ON_PROGRESS = ContextVar[Callable[[str, float], None]]("step", default=lambda *_: None)
_CHUNK_ROWS = 50_000


class InputError(ValueError):
    """A fault in the input that the user can mend; the message says how."""


@contextmanager
def collected_notes() -> Iterator[dict[str, bool]]:
    """Keep the notes that are made inside the block, and whether each is a guess."""
    notes: dict[str, bool] = {}
    token = ON_NOTE.set(notes.__setitem__)
    try:
        yield notes
    except InputError as error:
        # A wrong guess may be the cause of the error.
        if guesses := "; ".join(filter(notes.get, notes)):
            error.args = (f"{error} Before that: {guesses}.",)
        raise
    finally:
        ON_NOTE.reset(token)


def note(text: str) -> None:
    """Tell the user what was chosen or assumed."""
    ON_NOTE.get()(text, False)


def guess(text: str) -> None:
    """Tell the user of an assumption that could be wrong. In Python it warns."""
    ON_NOTE.get()(text, True)


def chunks(count: int, step: str) -> Iterator[slice]:
    """Split ``count`` rows into pieces, and report the progress of ``step``."""
    for start in range(0, count, _CHUNK_ROWS):
        yield slice(start, start + _CHUNK_ROWS)
        ON_PROGRESS.get()(step, (start + _CHUNK_ROWS) / count)


def listed(names: Sequence[str]) -> str:
    """Return names for a message, cut short if they are many or long."""
    shown = ", ".join(repr(name[:40]) for name in names[:40])
    return shown + (f" and {len(names) - 40} more" if len(names) > 40 else "")
