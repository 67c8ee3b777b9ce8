"""The switches that control evaluation."""

from numbers import Integral
from typing import Any

import numpy as np
from astropy.utils.state import ScienceState


class use_interpolation(ScienceState):
    """Whether slow, smooth quantities take the fast ways when times are many.

    The default is `True`: dense times are interpolated, and the long series are summed
    by a vectorized kernel. Set it to `False` to have ERFA evaluate every series at
    every time, for instance to check those.

    Examples
    --------
    >>> import astroprec as ap
    >>> with ap.use_interpolation.set(False):
    ...     ap.use_interpolation.get()
    False
    """

    _value = True

    @classmethod
    def validate(cls, value: Any) -> bool:
        """Accept `True` or `False`."""
        if not isinstance(value, bool | np.bool_):
            raise TypeError(f"use_interpolation must be True or False, not {value!r}.")
        return bool(value)


class max_threads(ScienceState):
    """The most threads that one calculation may start.

    The default, `None`, is one for each core that the process may use, up to
    eight. With 1, all work stays in the calling thread.

    Examples
    --------
    >>> import astroprec as ap
    >>> with ap.max_threads.set(1):
    ...     ap.max_threads.get()
    1
    """

    _value = None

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
