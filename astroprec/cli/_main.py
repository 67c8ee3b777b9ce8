"""Running a command, and ending without a traceback."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from ._arguments import parse_arguments
from ._terminal import note, reports_to_terminal


def _terminate(number: int, _: Any) -> NoReturn:
    # An exception, so that a partial output file is removed on the way out.
    raise SystemExit(128 + number)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
    if threading.current_thread() is threading.main_thread():
        for name in ("SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, _terminate)
    said: set[str] = set()

    def show_once(message: Any, *_: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            note(f"warning: {message}")

    try:
        with warnings.catch_warnings(), reports_to_terminal():
            warnings.showwarning = show_once  # type: ignore[assignment]
            arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has gone, as after `| head`; keep Python from flushing again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        note("interrupted")
        return 130
    except MemoryError:
        note("error: out of memory; see 'Catalogues larger than memory' in the manual")
        return 1
    except (ImportError, OSError, ValueError) as error:
        note(f"error: {error}")
        return 1
    return 0
