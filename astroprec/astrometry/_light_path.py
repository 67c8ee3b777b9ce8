"""What happens to a direction on its way to the observer, and the reverse.

A distance is in au from the observer, and NaN if unknown. The formulas are those of
`erfa.ld` and `erfa.ab`, arranged so as to take few operations for each star.
"""

from collections.abc import Callable
from typing import Any

import erfa
import numpy as np

from .._core import Array, Vector
from ._view import View

# These two are the values that astropy's frames use. The first limits the deflection on
# the Sun's disc. A body nearer to the Sun's centre than the second, in au, is the Sun.
_DEFLECTION_LIMITER, _INSIDE_THE_SUN = 1e-6, 1e-10
# The step for differentiating, in radians. It is short enough to be straight, and
# long enough to outweigh rounding.
_STEP = 1e-5
# A pass of the inverse gains 4 digits, and about one even on the Sun's disc.
_MOST_PASSES, _CONVERGED = 16, 2e-14


def apparent(view: View, distance: Array, direction: Vector) -> Vector:
    """Return where a unit vector is seen in a vacuum, in the frame's axes.

    The result is not scaled to a length of one, because its angles do not need that.
    """
    natural = _deflected(view, distance, direction)
    return view.axes.apply(_aberrated(natural, view.aberration))


def astrometric(view: View, distance: Array, seen: Vector) -> Vector:
    """Undo `apparent`. Both ``seen`` and the result are unit vectors."""
    # The opposite velocity undoes the aberration.
    natural = _aberrated(view.axes.undo(seen), -view.aberration).unit()

    # The deflection changes only the elongation, so the iteration needs no vectors.
    gap = deflected_gap = _gap(natural + view.from_sun)
    strength = _strength(view, distance, gap)
    for _ in range(_MOST_PASSES):
        # This is the gap of what `_deflected` returns, solved for the original gap.
        widening = strength * (2 - gap) * (1 + 0.5 * strength * (1 - deflected_gap))
        gap = deflected_gap / (1 + widening)
        earlier, strength = strength, _strength(view, distance, gap)
        if not ((strength - earlier) ** 2 * gap > _CONVERGED**2).any():
            break

    # The deflection made the vector longer than one. As in ERFA, the aberration was
    # then less in proportion.
    excess = 0.5 * strength * strength * gap * (2 - gap)
    deflected = natural + excess * (natural + view.aberration)
    return (deflected - strength * view.from_sun) * (1 / (1 + strength * (1 - gap)))


def _deflected(view: View, distance: Array, direction: Vector) -> Vector:
    """Add the bending by the Sun's gravity to a unit vector."""
    chord = direction + view.from_sun
    gap = _gap(chord)
    # The vector in brackets points away from the Sun, with the length sin(elongation).
    return direction + _strength(view, distance, gap) * (chord - gap * direction)


def _gap(chord: Vector) -> Any:
    """Return 1 - cos(elongation). Found from the chord, it is exact beside the Sun."""
    return 0.5 * chord.dot(chord)


def _strength(view: View, distance: Array, gap: Any) -> Any:
    """Return the deflection over sin(elongation)."""
    for_star = erfa.SRS / view.sun_distance / np.maximum(gap, _DEFLECTION_LIMITER)
    if np.isnan(distance).all():
        return for_star
    return _strength_at(distance, view.sun_distance, gap, for_star)


def _strength_at(distance: Array, sun_distance: Any, gap: Any, for_star: Any) -> Array:
    """Return `_strength` for a body at a finite distance.

    That is ``for_star`` where the distance is unknown, and for the Sun itself.
    """
    # In the triangle of the Sun, the observer and the body, find the third side, and
    # the cosine of the angle at the Sun.
    beyond = distance - sun_distance
    sun_to_body = np.sqrt(beyond * beyond + 2 * sun_distance * distance * gap)
    cosine = (distance * gap - beyond) / sun_to_body
    strength = erfa.SRS / sun_distance / np.maximum(1 + cosine, _DEFLECTION_LIMITER)
    is_usable = sun_to_body > _INSIDE_THE_SUN
    return np.where(is_usable, strength * distance / sun_to_body, for_star)[()]


def _aberrated(direction: Vector, aberration: Vector) -> Vector:
    """Apply aberration to a unit vector. What this leaves out is below 1e-15."""
    return direction + aberration * (1 + 0.5 * direction.dot(aberration))


def follow(
    function: Callable[[Vector], Vector], direction: Vector, rate: Vector | None
) -> tuple[Vector, Vector | None]:
    """Apply ``function`` to a direction and, if there is one, to its rate of change.

    With a rate, ``direction`` must be a unit vector, and then the result is one too.
    """
    if rate is None:
        return function(direction), None
    # Follow two points, a step ahead of the direction and a step behind it.
    speed, heading = rate.length_and_unit()
    step = _STEP * heading
    ahead = function((direction + step).unit()).unit()
    behind = function((direction - step).unit()).unit()
    return function(direction).unit(), (ahead - behind) * (speed / (2 * _STEP))


def carry(
    function: Callable[[Array], Array], direction: Array, rate: Array | None
) -> tuple[Array, Array | None]:
    """Do `follow` for arrays that have x, y and z along the last axis."""
    if rate is None:
        return function(direction), None
    moved, turned = follow(
        lambda vector: Vector.of(function(vector.stacked())),
        Vector.of(direction),
        Vector.of(rate),
    )
    assert turned is not None
    return moved.stacked(), turned.stacked()
