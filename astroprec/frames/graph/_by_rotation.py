"""The way among the ICRS and the barycentric frames."""

from typing import Any

from ..._core import Array, union
from ...astrometry import rotate
from ...orientation import matrices_of_date
from ._ends import End


def by_rotation(data: Any, source: End, target: End) -> Any:
    """Turn the data to the target's axes, which are held still."""
    if not source.is_ours:
        return from_icrs_axes(data, target)
    if not target.is_ours:
        return to_icrs_axes(data, source)
    matrix = _matrix(target) @ _matrix(source).swapaxes(-1, -2)
    return rotate(data, matrix, union([source.instants.mask, target.instants.mask]))


def from_icrs_axes(data: Any, target: End) -> Any:
    """Turn the data from the ICRS to a barycentric frame."""
    return rotate(data, _matrix(target), target.instants.mask)


def to_icrs_axes(data: Any, source: End) -> Any:
    """Turn the data from a barycentric frame to the ICRS."""
    return rotate(data, _matrix(source).swapaxes(-1, -2), source.instants.mask)


def _matrix(end: End) -> Array:
    (matrix,) = matrices_of_date(end.instants.tt, *end.models, end.kind.axes)
    return matrix
