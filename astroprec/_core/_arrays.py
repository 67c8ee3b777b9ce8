"""Helpers for arrays: masks, broadcast axes and a smooth step."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from astropy.utils.masked import Masked, get_data_and_mask
from astropy.utils.shapes import unbroadcast

from ._types import Array, Shape


def compact(values: Any) -> Array:
    """Return a view without the repeats that broadcasting made, to save work."""
    values = np.asarray(values)
    return unbroadcast(values) if values.size > 1 else values


def copy_without_repeats(array: Any) -> Any:
    """Return a copy that is broadcast where ``array`` is, and so takes no more room."""
    if isinstance(array, Masked):
        data, mask = map(copy_without_repeats, split_mask(array))
        return Masked(data, mask)
    distinct = unbroadcast(array) if array.size > 1 else array
    if distinct.size == array.size:
        return array.copy()
    return np.broadcast_to(distinct.copy(), array.shape, subok=True)


def joint_shape(first: Shape, second: Shape) -> Shape:
    """Do `numpy.broadcast_shapes`, but quickly in the commonest cases."""
    if first == second or not second:
        return first
    return np.broadcast_shapes(first, second)


def union(masks: Iterable[Array | None]) -> Array | None:
    """Return the logical OR of the masks that are not None, or None if all are."""
    total = None
    for mask in masks:
        if mask is None:
            continue
        total = np.asarray(mask if total is None else total | mask)
    return total


def split_mask(values: Any) -> tuple[Any, Array | None]:
    """Return the data, and the mask or None."""
    # Astropy's function takes any ``mask`` attribute, but in pandas that is a method.
    if isinstance(values, Masked | np.ma.MaskedArray):
        return get_data_and_mask(values)
    return values, None


def mask_of(*values: Any) -> Array | None:
    """Return where any of ``values`` is masked, or None if none has a mask."""
    # An array is asked by its type, as a Quantity is slow to find that it has no mask.
    return union(
        split_mask(value)[1]
        if isinstance(value, np.ndarray)
        else getattr(value, "mask", None)
        for value in values
    )


def with_mask(values: Any, mask: Array | None, core_ndim: int = 0) -> Any:
    """Return ``values`` with a copy of ``mask``, or unchanged if that is None.

    The last ``core_ndim`` axes of ``values``, such as those of a vector, are masked as
    a whole, and so are not axes of ``mask``.
    """
    if mask is None:
        return values
    mask = mask.reshape(mask.shape + (1,) * core_ndim)
    return Masked(values, mask=np.broadcast_to(mask, values.shape).copy())


def smooth_step(x: Array, start: float, end: float) -> Array:
    """Rise from 0 at ``start`` to 1 at ``end``, with two continuous derivatives."""
    x = np.clip((x - start) / (end - start), 0, 1)
    return x * x * x * (10 + x * (6 * x - 15))
