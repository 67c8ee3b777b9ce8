"""Small things to do with arrays: masks, broadcast axes and blends."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from astropy.utils.masked import Masked, get_data_and_mask
from astropy.utils.shapes import unbroadcast

from ._types import Array


def compact(values: Any) -> Array:
    """Return a view without the repeats that broadcasting made."""
    values = np.asarray(values)
    return unbroadcast(values) if values.size > 1 else values


def union(masks: Iterable[Array | None]) -> Array | None:
    """Combine masks; the result is None if all are."""
    total = None
    for mask in masks:
        if mask is not None:
            total = np.asarray(mask if total is None else total | mask)
    return total


def split_mask(values: Any) -> tuple[Any, Array | None]:
    """Return the data and any mask; to pandas, ``mask`` is a method."""
    if isinstance(values, Masked | np.ma.MaskedArray):
        return get_data_and_mask(values)
    return values, None


def mask_of(*values: Any) -> Array | None:
    """Return the rows in which any of ``values`` is masked."""
    return union(getattr(value, "mask", None) for value in values)


def with_mask(values: Any, mask: Array | None, core_ndim: int = 0) -> Any:
    """Return ``values`` under their own copy of the rows' ``mask``, if there is one."""
    if mask is None:
        return values
    mask = mask.reshape(mask.shape + (1,) * core_ndim)
    return Masked(values, mask=np.broadcast_to(mask, values.shape).copy())


def smooth_step(x: Array, start: float, end: float) -> Array:
    """Rise from 0 at ``start`` to 1 at ``end``, with two continuous derivatives."""
    x = np.clip((x - start) / (end - start), 0, 1)
    return x * x * x * (10 + x * (6 * x - 15))
