"""The change of origin between the barycentre and the observer.

Rates are found analytically: differences of positions would lose a star's motion in
the rounding of its distance.
"""

from typing import NamedTuple

import erfa
import numpy as np

from .._core import Array


class Body(NamedTuple):
    """A body seen from some origin, in au and days. What is unknown is NaN."""

    direction: Array
    distance: Array
    rate: Array | None  # of the direction; None if there is no proper motion
    radial_velocity: Array


def _column(values: Array) -> Array:
    """Add a last axis, so that the values can multiply vectors."""
    return np.asarray(values)[..., np.newaxis]


def _shift_place(body: Body, offset: Array) -> tuple[Array, Array]:
    """Add ``offset`` to the place. A body of unknown distance does not move."""
    if np.isnan(body.distance).all():
        return body.direction, body.distance
    distance, direction = erfa.ufunc.pn(
        _column(body.distance) * body.direction + offset
    )
    distant = _column(np.isnan(body.distance))
    return np.where(distant, body.direction, direction), np.asarray(distance)


def _split_velocity(
    velocity: Array, direction: Array, distance: Array, rate: Array
) -> list[Array]:
    """Return the rates of the direction and of the distance.

    Where the distance is unknown, the first is ``rate``, unchanged.
    """
    radial = erfa.ufunc.pdp(velocity, direction)
    turning = (velocity - _column(radial) * direction) / _column(distance)
    return [np.where(_column(np.isnan(distance)), rate, turning), radial]


def _transverse_velocity(body: Body, rate: Array) -> Array:
    """Return the velocity across the line of sight, or zero where it is unknown."""
    return np.nan_to_num(_column(body.distance) * rate)


def seen_by_observer(body: Body, astrom: Array) -> Body:
    """Move the origin to the observer. An unknown radial velocity counts as zero."""
    direction, distance = _shift_place(body, -astrom["eb"])
    no_velocity = np.isnan(body.radial_velocity)
    if body.rate is None and no_velocity.all():
        return Body(direction, distance, None, body.radial_velocity)

    rate = np.zeros(3) if body.rate is None else body.rate
    # ERFA's "v" is the observer's velocity in units of the speed of light.
    velocity = (
        _transverse_velocity(body, rate)
        + _column(np.nan_to_num(body.radial_velocity)) * body.direction
        - astrom["v"] * erfa.DC
    )
    turning, radial = _split_velocity(velocity, direction, distance, rate)
    radial = np.where(no_velocity, np.nan, radial)
    if body.rate is None:
        return Body(direction, distance, None, radial)
    return Body(direction, distance, np.where(np.isnan(rate), np.nan, turning), radial)


def seen_from_barycentre(body: Body, astrom: Array) -> Body:
    """Undo `seen_by_observer`, on the same assumptions."""
    direction, distance = _shift_place(body, astrom["eb"])
    no_velocity = np.isnan(body.radial_velocity)
    if body.rate is None and no_velocity.all():
        return Body(direction, distance, None, body.radial_velocity)

    observer = astrom["v"] * erfa.DC
    # The cosine of the angle between the lines of sight from the two origins
    alignment = erfa.ufunc.pdp(body.direction, direction)
    if body.rate is None:
        # The body is taken to move straight towards or away from the barycentre.
        radial = body.radial_velocity + erfa.ufunc.pdp(observer, body.direction)
        return Body(direction, distance, None, radial / alignment)

    velocity = _transverse_velocity(body, body.rate) + observer
    # For an unknown radial velocity, take the one that is zero from the barycentre.
    receding = np.where(
        no_velocity,
        -erfa.ufunc.pdp(velocity, direction) / alignment,
        body.radial_velocity,
    )
    velocity = velocity + _column(receding) * body.direction
    turning, radial = _split_velocity(velocity, direction, distance, body.rate)
    return Body(
        direction,
        distance,
        np.where(np.isnan(body.rate), np.nan, turning),
        np.where(no_velocity, np.nan, radial),
    )
