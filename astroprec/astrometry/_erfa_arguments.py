"""Arguments and results in the manner of pyerfa: plain numbers that broadcast."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

import erfa
import numpy as np
from erfa.core import check_errwarn

from .._core import Array, JulianDate, Shape, split_mask

_SINGLE_NUMBERS = {float, int, np.float64}

Method = TypeVar("Method", bound=Callable[..., Any])


def quiet_about_nan(method: Method) -> Method:
    """Decorate a method, so that NumPy does not warn of a NaN."""

    @wraps(method)
    def quiet(*args: Any, **kwargs: Any) -> Any:
        # In NumPy 1, errstate's own use as a decorator is not safe in threads.
        with np.errstate(invalid="ignore"):
            return method(*args, **kwargs)

    return cast(Method, quiet)


class Call(NamedTuple):
    """The numbers of one call, and the shape to which they broadcast."""

    numbers: Any
    shape: Shape

    def result(self, values: Array, core_ndim: int = 0) -> Any:
        """Return values for each row of the call: a new array, or a single number."""
        if not self.shape and not core_ndim:
            return values[()]
        shape = self.shape + values.shape[values.ndim - core_ndim :]
        return np.broadcast_to(values, shape).copy()


def read(*arguments: Any) -> Call:
    """Read a routine's arguments. A masked value becomes NaN."""
    if _SINGLE_NUMBERS.issuperset(map(type, arguments)):
        return Call(arguments, ())
    numbers = list(map(_as_floats, arguments))
    shape = np.broadcast_shapes(*(each.shape for each in numbers))
    return Call(numbers if shape else list(map(float, numbers)), shape)


def _as_floats(argument: Any) -> Array:
    values, mask = split_mask(argument)
    if getattr(values, "unit", None) is None:
        values = np.asarray(values)
        if np.can_cast(values.dtype, float):
            values = values.astype(float, copy=False)
            return values if mask is None else np.where(mask, np.nan, values)
    raise TypeError(
        f"ModelErfa takes plain numbers in ERFA's units, not {argument!r}. Use "
        ".to_value(unit) of a Quantity, and .jd1 and .jd2 of a Time on the right scale."
    )


def tt_and_ut1(
    routine: str, call: Call, utc1: Any, utc2: Any, dut1: Any
) -> tuple[JulianDate, JulianDate]:
    """Convert UTC as ERFA's ``routine`` does, with its warnings and errors."""
    # ERFA would refuse a NaN. So convert J2000 in its place, and add the NaN later.
    zero_or_nan = 0 * (utc1 + utc2)
    if _any(zero_or_nan):
        is_missing = np.isnan(zero_or_nan)
        utc1, utc2 = (
            np.where(is_missing, erfa.DJ00, utc1),
            np.where(is_missing, 0, utc2),
        )

    tai1, tai2, _ = erfa.ufunc.utctai(utc1, utc2)
    ut11, ut12, status = erfa.ufunc.utcut1(utc1, utc2, dut1)
    if _any(status):
        check_errwarn(np.broadcast_to(status, call.shape), routine)
    tt2 = tai2 + erfa.TTMTAI / erfa.DAYSEC
    return (tai1, tt2 + zero_or_nan), (ut11, ut12 + zero_or_nan)


def _any(values: Any) -> bool:
    """Do what ``np.any`` does, but ten times as fast for a single number."""
    return bool(values.any() if isinstance(values, np.ndarray) else values)
