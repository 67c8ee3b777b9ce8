"""What happens to a direction on its way to the observer, and the reverse.

Directions are unit vectors. A distance is in au from the observer, and NaN if unknown.
"""

from collections.abc import Callable

import erfa
import numpy as np

from .._core import Array
from ._viewpoint import View

# These two are the values that astropy's frames use. The first limits the deflection on
# the Sun's disc. A body nearer to the Sun's centre than the second, in au, is the Sun.
_DEFLECTION_LIMITER, _INSIDE_THE_SUN = 1e-6, 1e-10
# The step for differentiating, in radians. It is short enough to be straight, and
# long enough to outweigh rounding.
_STEP = 1e-5
# A pass of the inverse gains 4 digits, and nearly 2 even on the Sun's disc.
_MOST_PASSES, _CONVERGED = 8, 1e-13


def unit(vector: Array) -> Array:
    """Return ``vector`` scaled to a length of one."""
    return erfa.ufunc.pn(vector)[1]


def _deflect_and_aberrate(astrom: Array, direction: Array, distance: Array) -> Array:
    # The deflection depends on the body's direction from the Sun. For a star, that is
    # its direction from the observer.
    from_sun = direction
    if not np.isnan(distance).all():
        sun_to_observer = astrom["em"][..., np.newaxis] * astrom["eh"]
        observer_to_body = distance[..., np.newaxis] * direction
        length, from_sun = erfa.ufunc.pn(sun_to_observer + observer_to_body)
        is_usable = length > _INSIDE_THE_SUN
        from_sun = np.where(is_usable[..., np.newaxis], from_sun, direction)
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
    # The opposite velocity undoes the aberration. Iteration removes the deflection.
    direction = erfa.ufunc.ab(proper, -astrom["v"], astrom["em"], astrom["bm1"])
    for _ in range(_MOST_PASSES):
        miss = proper - _deflect_and_aberrate(astrom, direction, distance)
        direction = unit(direction + miss)
        if not (np.abs(miss) > _CONVERGED).any():
            break
    return direction


def carry(
    function: Callable[[Array], Array], direction: Array, rate: Array | None
) -> tuple[Array, Array | None]:
    """Apply ``function`` to a direction and, if there is one, to its rate of change."""
    if rate is None:
        return function(direction), None
    # Follow two points, a step ahead of the direction and a step behind it.
    speed, heading = erfa.ufunc.pn(rate)
    ahead = function(unit(direction + _STEP * heading))
    behind = function(unit(direction - _STEP * heading))
    steps_a_day = speed[..., np.newaxis] / (2 * _STEP)
    return function(direction), (ahead - behind) * steps_a_day
