"""The change of origin between the barycentre and the observer.

Rates are found analytically: differences of positions would lose a star's motion in
the rounding of its distance.
"""

from typing import Any, NamedTuple

import numpy as np

from .._core import Vector
from ._view import View

_ZERO, _UNKNOWN = Vector(0.0, 0.0, 0.0), Vector(np.nan, np.nan, np.nan)


class Body(NamedTuple):
    """A body seen from some origin, in au and days. What is unknown is NaN."""

    direction: Vector
    rate: Vector | None  # of the direction; None if there is no proper motion
    distance: Any
    radial_velocity: Any


def seen_by_observer(body: Body, view: View) -> Body:
    """Move the origin to the observer. An unknown radial velocity counts as zero."""
    direction, distance = _shift_place(body, -view.place)
    no_velocity = np.isnan(body.radial_velocity)
    if body.rate is None and no_velocity.all():
        return Body(direction, None, distance, body.radial_velocity)

    receding = np.where(no_velocity, 0.0, body.radial_velocity)[()]
    velocity = _transverse_velocity(body) + receding * body.direction - view.velocity
    return _moving(body, direction, distance, velocity)


def seen_from_barycentre(body: Body, view: View) -> Body:
    """Undo `seen_by_observer`, on the same assumptions."""
    direction, distance = _shift_place(body, view.place)
    no_velocity = np.isnan(body.radial_velocity)
    if body.rate is None and no_velocity.all():
        return Body(direction, None, distance, body.radial_velocity)

    # The cosine of the angle between the lines of sight from the two origins
    alignment = body.direction.dot(direction)
    if body.rate is None:
        # The body is taken to move straight towards or away from the barycentre.
        radial = body.radial_velocity + view.velocity.dot(body.direction)
        return Body(direction, None, distance, radial / alignment)

    velocity = _transverse_velocity(body) + view.velocity
    # For an unknown radial velocity, take the one that is zero from the barycentre.
    at_rest = -velocity.dot(direction) / alignment
    receding = np.where(no_velocity, at_rest, body.radial_velocity)[()]
    return _moving(body, direction, distance, velocity + receding * body.direction)


def _shift_place(body: Body, offset: Vector) -> tuple[Vector, Any]:
    """Add ``offset`` to the place. A body of unknown distance does not move."""
    is_distant = np.isnan(body.distance)
    if is_distant.all():
        return body.direction, body.distance
    distance, direction = (body.distance * body.direction + offset).length_and_unit()
    return direction.replaced(is_distant, body.direction), distance


def _transverse_velocity(body: Body) -> Vector:
    """Return the velocity across the line of sight, or zero where it is unknown."""
    if body.rate is None:
        return _ZERO
    velocity = body.distance * body.rate
    return velocity.replaced(np.isnan(velocity.x), _ZERO)


def _moving(old: Body, direction: Vector, distance: Any, velocity: Vector) -> Body:
    """Return the body at its new place, with those rates that ``old`` has."""
    radial = velocity.dot(direction)
    radial_velocity = np.where(np.isnan(old.radial_velocity), np.nan, radial)[()]
    if old.rate is None:
        return Body(direction, None, distance, radial_velocity)
    rate = (velocity - radial * direction) * (1 / distance)
    # Without a distance, a velocity does not turn the direction.
    rate = rate.replaced(np.isnan(distance), old.rate)
    rate = rate.replaced(np.isnan(old.rate.x), _UNKNOWN)
    return Body(direction, rate, distance, radial_velocity)
