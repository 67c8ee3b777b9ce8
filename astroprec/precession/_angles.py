"""Every precession angle, from the matrix and the obliquity of date."""

from collections.abc import Callable
from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np

from .._core import Array, centuries

# In radians a century. This rate times t stays within 30 degrees of psi_A and of p_A
# for 200,000 years, so it tells how many whole turns they have made.
_MEAN_RATE = 5043 * erfa.DAS2R
# If a pole has moved by fewer radians than this, rounding hides its direction.
_LEAST_MOTION = 2e-14
# Years from J2000, and the weights that give the derivative at J2000 (times a constant)
_DERIVATIVE_YEARS = np.array([-20, -10, 10, 20])
_DERIVATIVE_WEIGHTS = np.array([1, -8, 8, -1])


class PrecessionAngles(NamedTuple):
    """The precession angles, in the notation of Capitaine et al. (2003).

    `Precession.angles` returns them. Each of these four products is the model's
    `~astroprec.Precession.matrix`, where ``B`` is its `~astroprec.Precession.bias`::

        R3(chi_a) R1(-omega_a) R3(-psi_a) R1(epsilon_0) B
        R3(-z_a) R2(theta_a) R3(-zeta_a) B
        R1(-epsilon_a) R3(-psi) R1(phi) R3(gamma) B
        R1(-epsilon_a) R3(-psi_bar) R1(phi_bar) R3(gamma_bar)

    ``pi_a`` and ``theta_a`` are negative before J2000. Where they pass through zero,
    ``Pi_a`` and the difference of ``zeta_a`` and ``z_a`` are poorly defined.

    Examples
    --------
    >>> import astroprec as ap
    >>> angles = ap.get_precession("IAU2006").angles("J2100")
    >>> print(f"{angles.p_a:.3f}, {angles.epsilon_a.to('deg'):.5f}")
    5029.902 arcsec, 23.42627 deg
    """

    psi_a: u.Quantity
    """Precession of the equator along the J2000 ecliptic, with its whole turns."""
    omega_a: u.Quantity
    """Inclination of the equator to the J2000 ecliptic."""
    chi_a: u.Quantity
    """Precession of the ecliptic along the equator."""
    epsilon_a: u.Quantity
    """Mean obliquity of date."""
    p_a: u.Quantity
    """General precession in longitude, with its whole turns."""
    P_a: u.Quantity
    """The x coordinate of the ecliptic pole, in the J2000 ecliptic frame."""
    Q_a: u.Quantity
    """Minus the y coordinate of the ecliptic pole, in the J2000 ecliptic frame."""
    pi_a: u.Quantity
    """Inclination of the ecliptic to the J2000 ecliptic."""
    Pi_a: u.Quantity
    """Longitude of the ecliptic's node on the J2000 ecliptic."""
    zeta_a: u.Quantity
    """First equatorial precession angle."""
    z_a: u.Quantity
    """Third equatorial precession angle."""
    theta_a: u.Quantity
    """Inclination of the equator to the J2000 equator."""
    gamma: u.Quantity
    """Fukushima-Williams: J2000 right ascension of the ecliptic's node."""
    phi: u.Quantity
    """Fukushima-Williams: inclination of the ecliptic to the J2000 equator."""
    psi: u.Quantity
    """Fukushima-Williams: precession along the ecliptic of date."""
    gamma_bar: u.Quantity
    """``gamma`` referred to the ICRS."""
    phi_bar: u.Quantity
    """``phi`` referred to the ICRS."""
    psi_bar: u.Quantity
    """``psi`` referred to the ICRS."""
    epsilon_0: u.Quantity
    """The model's obliquity at J2000."""


class _Tilt(NamedTuple):
    """How a plane of date lies relative to the same plane at J2000."""

    # The angle between the two poles, negative before J2000
    inclination: Array
    # The direction in which the pole moves as time goes forward, in the J2000 axes
    x: Array
    y: Array
    # The whole turn about the pole: the sum of the first and third Euler angles
    twist: Array


def derive_angles(
    axes: Callable[[Array, Array], tuple[Array, Array]],
    bias: Array,
    epsilon_0: float,
    jd1: Array,
    jd2: Array,
) -> dict[str, Array]:
    """Return the fields of `PrecessionAngles`, in radians.

    ``axes(jd1, jd2)`` gives a model's matrix and obliquity. Each set of angles is read
    from that matrix, after referring it to the axes in which the set is defined.
    """
    t = centuries(jd1, jd2)
    to_j2000_ecliptic = erfa.rx(epsilon_0, bias)

    def from_j2000(matrix: Array, obliquity: Array) -> tuple[Array, Array]:
        """Return the rotations from J2000 to the date, of the equator and ecliptic."""
        return matrix @ bias.T, erfa.rx(obliquity, matrix) @ to_j2000_ecliptic.T

    matrix, epsilon_a = axes(jd1, jd2)
    equator, ecliptic = from_j2000(matrix, epsilon_a)
    dates_about_j2000 = np.full(4, erfa.DJ00), _DERIVATIVE_YEARS * erfa.DJY
    equator_about_j2000, ecliptic_about_j2000 = from_j2000(*axes(*dates_about_j2000))

    # The equator of date on the J2000 ecliptic
    from_j2000_ecliptic = matrix @ to_j2000_ecliptic.T
    x, y, z = _pole(from_j2000_ecliptic)
    angles = {
        "psi_a": _with_whole_turns(np.arctan2(x, y), t),
        "omega_a": np.arctan2(np.hypot(x, y), z),
        "chi_a": np.arctan2(
            -from_j2000_ecliptic[..., 0, 2], -from_j2000_ecliptic[..., 1, 2]
        ),
        "epsilon_a": epsilon_a,
        "epsilon_0": np.full_like(t, epsilon_0),
    }

    # The ecliptic of date on the J2000 ecliptic
    tilt = _tilt(ecliptic, ecliptic_about_j2000, t)
    angles["p_a"] = _with_whole_turns(tilt.twist, t)
    angles["P_a"] = ecliptic[..., 2, 0]
    angles["Q_a"] = -ecliptic[..., 2, 1]
    angles["pi_a"] = tilt.inclination
    angles["Pi_a"] = erfa.anp(np.arctan2(tilt.x, -tilt.y))

    # The equator of date on the J2000 equator
    tilt = _tilt(equator, equator_about_j2000, t)
    angles["zeta_a"] = np.arctan2(-tilt.y, tilt.x)
    angles["z_a"] = erfa.anpm(tilt.twist - angles["zeta_a"])
    angles["theta_a"] = tilt.inclination

    # Fukushima-Williams: the ecliptic of date on the J2000 equator, and on the ICRS's
    for suffix, to_equator in (("", equator), ("_bar", matrix)):
        to_ecliptic = erfa.rx(epsilon_a, to_equator)
        x, y, z = _pole(to_ecliptic)
        psi = np.arctan2(-to_ecliptic[..., 0, 2], to_ecliptic[..., 1, 2])
        angles[f"gamma{suffix}"] = np.arctan2(x, -y)
        angles[f"phi{suffix}"] = np.arctan2(np.hypot(x, y), z)
        angles[f"psi{suffix}"] = _with_whole_turns(psi, t)
    return angles


def _pole(rotation: Array) -> Array:
    """Return x, y and z of the new pole in the old axes, along the first axis."""
    return np.moveaxis(rotation[..., 2, :], -1, 0)


def _with_whole_turns(angle: Array, t: Array) -> Array:
    """Add to a precession in longitude the whole turns that it has made since J2000."""
    turns = np.round((_MEAN_RATE * t - angle) / erfa.D2PI)
    return angle + erfa.D2PI * turns


def _tilt(rotation: Array, about_j2000: Array, t: Array) -> _Tilt:
    """Describe ``rotation``; ``about_j2000`` is the same at `_DERIVATIVE_YEARS`."""
    x, y, z = _pole(rotation)
    sign = np.where(t < 0, -1.0, 1.0)
    # At J2000 the pole has not moved, so its direction is that of its velocity.
    velocity = _DERIVATIVE_WEIGHTS @ about_j2000[:, 2]
    has_moved = np.hypot(x, y) > _LEAST_MOTION
    return _Tilt(
        inclination=sign * np.arctan2(np.hypot(x, y), z),
        x=np.where(has_moved, sign * x, velocity[0]),
        y=np.where(has_moved, sign * y, velocity[1]),
        twist=np.arctan2(
            rotation[..., 1, 0] - rotation[..., 0, 1],
            rotation[..., 0, 0] + rotation[..., 1, 1],
        ),
    )
