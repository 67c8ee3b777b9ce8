"""Type aliases for the unit-free arrays used inside the package."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Shape: TypeAlias = tuple[int, ...]
# Two arrays whose sum is the Julian date, as ERFA takes it.
JulianDate: TypeAlias = tuple[Array, Array]
