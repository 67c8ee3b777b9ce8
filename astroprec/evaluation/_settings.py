"""The two settings that control evaluation."""

import itertools
import threading
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from astropy.utils.state import ScienceState

_SERIAL_NUMBERS = itertools.count()


class _Change(NamedTuple):
    """One call of ``set``. A later call has a higher serial number."""

    serial_number: int
    value: Any


class _Setting(ScienceState):
    """A ScienceState that several threads may set in ``with`` blocks at once.

    At the end of a block, astropy restores the value that it found at the start. That
    may be another thread's temporary value, which would then stay for good. So we keep
    each thread's last change apart, and the newest of those changes is in force.
    """

    _default: Any
    _change_by_thread: dict[int, _Change]

    def __init_subclass__(cls) -> None:
        cls._change_by_thread = {}

    @classmethod
    def get(cls) -> Any:
        """Return the value that is in force."""
        # A copy, because another thread may change the dictionary meanwhile.
        changes = cls._change_by_thread.copy().values()
        return max(changes).value if changes else cls._default

    @classmethod
    def set(cls, value: Any) -> "_Undo":
        """Set the value for all threads: for good, or until a ``with`` block ends."""
        change = _Change(next(_SERIAL_NUMBERS), cls.validate(value))
        undo = _Undo(cls, cls._change_by_thread)
        cls._change_by_thread[threading.get_ident()] = change
        return undo


class _Undo:
    """Takes back the calling thread's next change, when a ``with`` block ends."""

    def __init__(self, setting: type[_Setting], changes: dict[int, _Change]) -> None:
        self._setting = setting
        self._changes = changes
        self._thread = threading.get_ident()
        self._earlier_change = changes.get(self._thread)

    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        if self._earlier_change is None:
            self._changes.pop(self._thread, None)
        else:
            self._changes[self._thread] = self._earlier_change

    def __repr__(self) -> str:
        return f"<ScienceState {self._setting.__name__}: {self._setting.get()!r}>"


class use_interpolation(_Setting):
    """Whether to use the fast methods when there are many times.

    The default is `True`: closely spaced times are interpolated, the long series are
    summed by NumPy, and the long-term models are read from tables. Set it to `False` to
    compute everything in full at every time, for instance to check those methods.

    As with astropy's settings, all threads share the value. If ``with`` blocks in
    several threads overlap, the newest one that is still open decides.

    Examples
    --------
    >>> import astroprec as ap
    >>> with ap.use_interpolation.set(False):
    ...     ap.use_interpolation.get()
    False
    """

    _default = True

    @classmethod
    def validate(cls, value: Any) -> bool:
        """Accept `True` or `False`."""
        if not isinstance(value, bool | np.bool_):
            raise TypeError(f"use_interpolation must be True or False, not {value!r}.")
        return bool(value)


class max_threads(_Setting):
    """The most threads that one calculation may start.

    The default, `None`, is one for each core that the process may use, up to
    eight. With 1, astroprec starts no thread. Like `use_interpolation`, this
    setting is shared by all the threads of your program.

    Least-squares fits, as in the observed pole's forecast and in `astroprec.lab`, are
    NumPy's work, and follow its own limit, such as ``OMP_NUM_THREADS``.

    Examples
    --------
    >>> import astroprec as ap
    >>> with ap.max_threads.set(1):
    ...     ap.max_threads.get()
    1
    """

    _default = None

    @classmethod
    def validate(cls, value: Any) -> int | None:
        """Accept a positive integer or `None`."""
        if value is None:
            return None
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise TypeError(f"max_threads must be an integer or None, not {value!r}.")
        if int(value) < 1:
            raise ValueError(f"max_threads must be at least 1, not {value}.")
        return int(value)
