"""The axes of date under a pair of models, with the offsets of the pole."""

from typing import Any

import numpy as np

from .._core import Array, JulianDate, days_from_j2000
from ..evaluation import Take, map_chunks
from ..nutation import (
    Nutation,
    ObservedNutation,
    check_pair,
    get_nutation,
    nutation_at,
    pole_offsets_of,
)
from ..precession import Precession, get_precession
from ..rotation import NOTHING_STATED, Stated
from ._axes import Axes, matrices_from_angles, smooth_matrices
from ._offset_pole import Offsets, at_offset_pole

Models = tuple[Precession, Nutation]

_IAU2006: Models = get_precession("IAU2006"), get_nutation("IAU2006")


def models_with(precession: Precession, nutation: Nutation, stated: Stated) -> Models:
    """Return the models in effect, or raise if they do not go together."""
    if stated.is_iers2010:
        is_observed = isinstance(nutation, ObservedNutation)
        if precession is not _IAU2006[0] or not (
            is_observed or nutation is _IAU2006[1]
        ):
            raise ValueError(
                "eop='IERS2010' needs the precession and nutation 'IAU2006', from "
                f"which the IERS measures its pole, not {precession} and {nutation}. "
                "For the tides with other models, use astroprec.EOP(tides=True)."
            )
        if not is_observed:
            nutation = get_nutation("observed")
    check_pair(precession, nutation)
    return precession, nutation


def matrices_of_date(
    tt: JulianDate,
    precession: Precession,
    nutation: Nutation,
    *axes: Axes,
    moving: bool = False,
    stated: Stated = NOTHING_STATED,
) -> list[Array]:
    """Return the matrix from the ICRS to each of ``axes``. They may be read-only.

    With ``moving``, an axis before the last two holds a matrix and its change a day.
    """
    check_pair(precession, nutation)
    if stated.has_nutation_offsets:
        return _with_nutation_offsets(tt, (precession, nutation), axes, moving, stated)
    if not stated.has_pole_offsets and not isinstance(nutation, ObservedNutation):
        return smooth_matrices(tt, precession, nutation, axes, moving)

    offsets = _pole_offsets(tt, nutation, stated, moving)
    return at_offset_pole(tt, precession, _smooth_part(nutation), axes, offsets)


def _smooth_part(nutation: Nutation) -> Nutation:
    """Return the model without the IERS's offsets, if it has them."""
    return _IAU2006[1] if isinstance(nutation, ObservedNutation) else nutation


def _pole_offsets(
    tt: JulianDate, nutation: Nutation, stated: Stated, moving: bool
) -> Offsets:
    """Return dX + i dY: as stated, or else as observed, or else zero."""
    value = rate = np.zeros((), complex)
    if isinstance(nutation, ObservedNutation):
        observed, days = pole_offsets_of(nutation), np.asarray(days_from_j2000(*tt))
        value = observed.at(days, cubic=stated.tides)
        if moving:
            rate = observed.rate_at(days, cubic=stated.tides)
    # What the user has stated is held constant.
    if stated.dx is not None:
        value, rate = stated.dx + 1j * value.imag, 1j * rate.imag
    if stated.dy is not None:
        value, rate = value.real + 1j * stated.dy, rate.real + 0j
    return Offsets(
        np.asarray(value),
        np.asarray(rate) if moving else None,
        moves_locator=not stated.has_pole_offsets,
    )


def _with_nutation_offsets(
    tt: JulianDate, models: Models, axes: tuple[Axes, ...], moving: bool, stated: Stated
) -> list[Array]:
    """Add dpsi and deps to the nutation angles, and make each row's matrices anew."""
    precession, nutation = models
    smooth = nutation_at(_smooth_part(nutation), tt)
    unstated = nutation_at(nutation, tt)
    angles: Any = [
        unstated[..., index] if offset is None else smooth[..., index] + offset
        for index, offset in enumerate((stated.dpsi, stated.deps))
    ]

    def make_chunk(take: Take) -> list[Array]:
        jd1, jd2, *pair = np.broadcast_arrays(
            *(take(np.asarray(x)) for x in (*tt, *angles))
        )
        is_known = np.isfinite(jd1 + jd2)
        stack = np.full((*jd1.shape, len(axes), 3, 3), np.nan)
        stack[is_known] = matrices_from_angles(
            jd1[is_known], jd2[is_known], precession, np.stack(pair, -1)[is_known], axes
        )
        return list(np.moveaxis(stack, -3, 0))

    shape = np.broadcast(*tt, *angles).shape
    matrices = map_chunks(make_chunk, shape, [(3, 3)] * len(axes), costly=True)
    if not moving:
        return matrices
    # Offsets that are held constant change the rates by under a part in 100,000.
    with_rates = matrices_of_date(tt, *models, *axes, moving=True)
    return [
        np.stack(np.broadcast_arrays(matrix, both[..., 1, :, :]), axis=-3)
        for matrix, both in zip(matrices, with_rates, strict=True)
    ]
