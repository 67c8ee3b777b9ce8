"""Vectors and matrices whose components are separate arrays.

ERFA keeps x, y and z together along a last axis, and works through them row by row.
NumPy is several times as fast when each component is an array of its own. For a single
row the components are plain numbers, which are fast too.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ._types import Array

# Too small to change any other number. It keeps a division by zero away.
_TINY = 1e-150
# NumPy multiplies a single truth value ten times as fast by its own kind of number.
_PI = np.float64(np.pi)


class Vector(NamedTuple):
    """A vector for each row. It can be added, subtracted, and multiplied by numbers."""

    x: Any
    y: Any
    z: Any

    @classmethod
    def of(cls, xyz: Array) -> "Vector":
        """Take apart an array that has x, y and z along its last axis."""
        if xyz.ndim == 1:
            return cls(xyz[0], xyz[1], xyz[2])
        return cls(*(np.ascontiguousarray(xyz[..., axis]) for axis in range(3)))

    @classmethod
    def rows_of(cls, array: Array) -> list["Vector"]:
        """Take apart an array that has several vectors along its last axis but one."""
        return [cls.of(array[..., row, :]) for row in range(array.shape[-2])]

    def stacked(self) -> Array:
        """Undo `of`."""
        return np.stack(np.broadcast_arrays(*self), axis=-1)

    def __add__(self, other: "Vector") -> "Vector":  # type: ignore[override]
        return Vector(self.x + other.x, self.y + other.y, self.z + other.z)

    def __sub__(self, other: "Vector") -> "Vector":
        return Vector(self.x - other.x, self.y - other.y, self.z - other.z)

    def __neg__(self) -> "Vector":
        return Vector(-self.x, -self.y, -self.z)

    def __mul__(self, factor: Any) -> "Vector":
        return Vector(self.x * factor, self.y * factor, self.z * factor)

    def __rmul__(self, factor: Any) -> "Vector":
        return Vector(self.x * factor, self.y * factor, self.z * factor)

    def dot(self, other: "Vector") -> Any:
        """Return the scalar product."""
        return self.x * other.x + self.y * other.y + self.z * other.z

    def cross(self, other: "Vector") -> "Vector":
        """Return the vector product."""
        return Vector(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )

    def length_and_unit(self) -> tuple[Any, "Vector"]:
        """Return the length, and the vector of length one. Zero stays zero."""
        length = np.sqrt(self.dot(self))
        return length, self * (1 / (length + _TINY))

    def unit(self) -> "Vector":
        """Return the vector of length one."""
        return self.length_and_unit()[1]

    def replaced(self, where: Any, other: "Vector") -> "Vector":
        """Return this vector, but ``other`` in the rows ``where``."""
        if not where.any():
            return self
        return Vector(*map(np.where, [where] * 3, other, self))


# This makes NumPy leave ``array * vector`` to the vector.
Vector.__array_ufunc__ = None  # type: ignore[attr-defined]


class Matrix(NamedTuple):
    """A rotation for each row, given by the new axes as vectors in the old ones."""

    x: Vector
    y: Vector
    z: Vector

    @classmethod
    def of(cls, matrix: Array) -> "Matrix":
        """Take apart an array whose last two axes are those of a matrix."""
        return cls(*Vector.rows_of(matrix))

    def apply(self, vector: Vector) -> Vector:
        """Return ``vector`` in the new axes."""
        return Vector(self.x.dot(vector), self.y.dot(vector), self.z.dot(vector))

    def undo(self, vector: Vector) -> Vector:
        """Return ``vector`` in the old axes."""
        return self.x * vector.x + self.y * vector.y + self.z * vector.z


def cos_and_sin(angle: Any, is_exact: bool = False) -> tuple[Any, Any]:
    """Return both, to 4e-16; with ``is_exact``, to the last bit."""
    if is_exact:
        return np.cos(angle), np.sin(angle)
    # One tangent takes half as long as a cosine and a sine.
    tangent = np.tan(0.5 * angle)
    one_plus_cos = 2 / (1 + tangent * tangent)
    return one_plus_cos - 1, one_plus_cos * tangent


def to_vectors(
    angles: Sequence[Array], is_exact: bool = False
) -> tuple[Vector, Vector | None]:
    """Return a unit vector and its rate, or None if there is no proper motion.

    ``angles`` are longitude and latitude, and then any motion to the east and north.
    ``is_exact`` is for a body that is much nearer to the observer than to the origin,
    where the last bit shows.
    """
    lon, lat, *motion = angles
    cos_lon, sin_lon = cos_and_sin(lon, is_exact)
    cos_lat, sin_lat = cos_and_sin(lat, is_exact)
    direction = Vector(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
    if not motion:
        return direction, None
    east, north = motion
    towards_axis = north * sin_lat
    rate = Vector(
        -east * sin_lon - towards_axis * cos_lon,
        east * cos_lon - towards_axis * sin_lon,
        north * cos_lat,
    )
    return direction, rate


def to_angles(direction: Vector, rate: Vector | None = None) -> list[Array]:
    """Undo `to_vectors`. The longitude is at least 0, and less than a full turn.

    ``direction`` may have any length.
    """
    x, y, z = direction
    # This gives a pole the longitude 0.
    x = x + _TINY
    from_axis = np.sqrt(x * x + y * y)
    lat = np.arctan(z / from_axis)

    # The arctangent of a number below 1 takes a third of the time of arctan2. So find
    # half of the angle from the nearer end of the x axis.
    half_angle = np.arctan(y / (x + np.copysign(from_axis, x)))
    lon = 2 * half_angle + _PI * (x < 0)
    lon += 2 * _PI * (lon < 0)
    # A very small negative angle has now been rounded to a full turn.
    lon *= lon < 2 * _PI
    if rate is None:
        return [lon, lat]

    cos_lon, sin_lon = x / from_axis, y / from_axis
    east = rate.y * cos_lon - rate.x * sin_lon
    outwards = rate.x * cos_lon + rate.y * sin_lon
    north = (rate.z * from_axis - outwards * z) / np.sqrt(from_axis * from_axis + z * z)
    return [lon, lat, east, north]


def tangent_vector(lon: Array, lat: Array, east: Array, north: Array) -> Array:
    """Return the rate of `to_vectors`, with x, y and z along the last axis."""
    _, rate = to_vectors([lon, lat, east, north])
    assert rate is not None
    return rate.stacked()


def spherical_angles(direction: Array, rate: Array | None = None) -> list[Array]:
    """Do `to_angles` for arrays that have x, y and z along the last axis."""
    angles = to_angles(Vector.of(direction), None if rate is None else Vector.of(rate))
    return [np.asarray(angle) for angle in angles]
