"""What happens to a direction on its way to the observer, and the reverse.

Directions are unit vectors. A distance is in au from the observer, and NaN if unknown.
"""

from collections.abc import Callable

import erfa
import numpy as np

from .._core import Array
from ._viewpoint import View

# The values in astropy's twin frames
_DEFLECTION_LIMITER, _INSIDE_THE_SUN = 1e-6, 1e-10
# Radians: short enough to be straight, long enough to outweigh rounding
_STEP = 1e-5


def unit(vector: Array) -> Array:
    """Return ``vector`` scaled to a length of one."""
    return erfa.ufunc.pn(vector)[1]


def _deflect_and_aberrate(astrom: Array, direction: Array, distance: Array) -> Array:
    from_sun = direction
    if not np.isnan(distance).all():
        length, from_sun = erfa.ufunc.pn(
            astrom["em"][..., np.newaxis] * astrom["eh"]
            + distance[..., np.newaxis] * direction
        )
        usable = length > _INSIDE_THE_SUN
        from_sun = np.where(usable[..., np.newaxis], from_sun, direction)
    natural = erfa.ufunc.ld(
        1.0, direction, from_sun, astrom["eh"], astrom["em"], _DEFLECTION_LIMITER
    )
    return erfa.ufunc.ab(natural, astrom["v"], astrom["em"], astrom["bm1"])


def apparent(view: View, distance: Array, direction: Array) -> Array:
    """Return the direction as seen in a vacuum, in the frame's axes."""
    return erfa.ufunc.rxp(
        view.matrix, _deflect_and_aberrate(view.astrom, direction, distance)
    )


def astrometric(view: View, distance: Array, seen: Array) -> Array:
    """Undo `apparent`."""
    astrom = view.astrom
    proper = unit(erfa.ufunc.trxp(view.matrix, seen))
    direction = erfa.ufunc.ab(proper, -astrom["v"], astrom["em"], astrom["bm1"])
    # A pass gains 4 digits, and nearly 2 even on the Sun's disc.
    for _ in range(8):
        miss = proper - _deflect_and_aberrate(astrom, direction, distance)
        direction = unit(direction + miss)
        if not (np.abs(miss) > 1e-13).any():
            break
    return direction


def carry(
    function: Callable[[Array], Array], direction: Array, rate: Array | None
) -> tuple[Array, Array | None]:
    """Apply ``function`` to a direction and, if there is one, to its rate of change."""
    if rate is None:
        return function(direction), None
    speed, heading = erfa.ufunc.pn(rate)
    ahead, behind = (function(unit(direction + s * heading)) for s in (_STEP, -_STEP))
    return function(direction), (ahead - behind) * (speed / (2 * _STEP))[
        ..., np.newaxis
    ]
