"""The observer at one moment: all that the astrometry needs to know of it."""

from typing import Any, NamedTuple, Self

import erfa
import numpy as np

from .._core import Matrix, Vector


class View(NamedTuple):
    """What `erfa.apcs` prepares, and the frame's axes. Vectors are in the ICRS."""

    place: Vector  # from the barycentre, in au
    velocity: Vector  # in au a day
    from_sun: Vector  # the unit vector from the Sun to the observer
    sun_distance: Any  # in au
    aberration: Vector  # the velocity over that of light, with relativity's factors
    axes: Matrix  # from the ICRS to the frame's axes

    @classmethod
    def of(
        cls, heliocentric: Vector, place: Vector, velocity: Vector, axes: Matrix
    ) -> Self:
        """Describe an observer by its places from the Sun and from the barycentre."""
        sun_distance, from_sun = heliocentric.length_and_unit()
        # These are the terms of erfa.ab for the Sun's gravity and the observer's speed.
        gravity = 1 + erfa.SRS / sun_distance
        contraction = np.sqrt(1 - velocity.dot(velocity) / erfa.DC**2)
        aberration = velocity * (gravity / (contraction * erfa.DC))
        return cls(place, velocity, from_sun, sun_distance, aberration, axes)
