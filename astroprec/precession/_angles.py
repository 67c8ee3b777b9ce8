"""Every precession angle, from the matrix and the obliquity of date."""

from collections.abc import Callable
from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np

from .._core import Array, centuries

# Stays within 30 degrees of psi_A and p_A for 200,000 years, so it counts their turns.
_MEAN_RATE = 5043 * erfa.DAS2R
# A pole that has moved less than this has a direction lost in rounding.
_UNMOVED = 2e-14


class PrecessionAngles(NamedTuple):
    """The precession angles, in the notation of Capitaine et al. (2003).

    With ``B`` the model's `~astroprec.Precession.bias`, the matrix is each of::

        R3(chi_a) R1(-omega_a) R3(-psi_a) R1(epsilon_0) B
        R3(-z_a) R2(theta_a) R3(-zeta_a) B
        R1(-epsilon_a) R3(-psi) R1(phi) R3(gamma) B
        R1(-epsilon_a) R3(-psi_bar) R1(phi_bar) R3(gamma_bar)

    ``pi_a`` and ``theta_a`` are negative before J2000. Where they pass through zero,
    ``Pi_a`` and the difference of ``zeta_a`` and ``z_a`` are poorly defined.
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
    """x of the ecliptic pole, in the J2000 ecliptic frame."""
    Q_a: u.Quantity
    """Minus y of the ecliptic pole, in the J2000 ecliptic frame."""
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


def derive_angles(
    axes: Callable[[Array, Array], tuple[Array, Array]],
    bias: Array,
    epsilon_0: float,
    jd1: Array,
    jd2: Array,
) -> dict[str, Array]:
    """Return the fields of `PrecessionAngles`, in radians."""
    t = centuries(jd1, jd2)
    to_j2000_ecliptic = erfa.rx(epsilon_0, bias)
    sign = np.where(t < 0, -1.0, 1.0)

    def unwrap(angle: Array) -> Array:
        return angle + erfa.D2PI * np.round((_MEAN_RATE * t - angle) / erfa.D2PI)

    def node_axes(matrix: Array, obliquity: Array) -> tuple[Array, Array]:
        return matrix @ bias.T, erfa.rx(obliquity, matrix) @ to_j2000_ecliptic.T

    matrix, epsilon_a = axes(jd1, jd2)
    equator, ecliptic = node_axes(matrix, epsilon_a)
    # At J2000 itself the nodes are limits, found from the years on either side.
    near_equator, near_ecliptic = node_axes(
        *axes(np.full(4, erfa.DJ00), np.array([-20, -10, 10, 20]) * erfa.DJY)
    )

    def tilt(rotation: Array, near: Array) -> tuple[Array, Array, Array, Array]:
        """Return the tilt of the z axis, its direction (x, y), and the twist."""
        x, y, z = np.moveaxis(rotation[..., 2, :], -1, 0)
        heading = np.array([1, -8, 8, -1]) @ near[:, 2]
        moved = np.hypot(x, y) > _UNMOVED
        twist = np.arctan2(
            rotation[..., 1, 0] - rotation[..., 0, 1],
            rotation[..., 0, 0] + rotation[..., 1, 1],
        )
        return (
            sign * np.arctan2(np.hypot(x, y), z),
            np.where(moved, sign * x, heading[0]),
            np.where(moved, sign * y, heading[1]),
            twist,
        )

    theta_a, x, y, zeta_plus_z = tilt(equator, near_equator)
    zeta_a = np.arctan2(-y, x)
    pi_a, x, y, p_a = tilt(ecliptic, near_ecliptic)

    four_angle = matrix @ to_j2000_ecliptic.T
    pole_x, pole_y, pole_z = np.moveaxis(four_angle[..., 2, :], -1, 0)
    angles = {
        "psi_a": unwrap(np.arctan2(pole_x, pole_y)),
        "omega_a": np.arctan2(np.hypot(pole_x, pole_y), pole_z),
        "chi_a": np.arctan2(-four_angle[..., 0, 2], -four_angle[..., 1, 2]),
        "epsilon_a": epsilon_a,
        "epsilon_0": np.full_like(t, epsilon_0),
        "p_a": unwrap(p_a),
        "P_a": ecliptic[..., 2, 0],
        "Q_a": -ecliptic[..., 2, 1],
        "pi_a": pi_a,
        "Pi_a": erfa.anp(np.arctan2(x, -y)),
        "zeta_a": zeta_a,
        "z_a": erfa.anpm(zeta_plus_z - zeta_a),
        "theta_a": theta_a,
    }
    for suffix, rotation in (("", equator), ("_bar", matrix)):
        rotation = erfa.rx(epsilon_a, rotation)
        x, y, z = np.moveaxis(rotation[..., 2, :], -1, 0)
        psi = np.arctan2(-rotation[..., 0, 2], rotation[..., 1, 2])
        angles[f"gamma{suffix}"] = np.arctan2(x, -y)
        angles[f"phi{suffix}"] = np.arctan2(np.hypot(x, y), z)
        angles[f"psi{suffix}"] = unwrap(psi)
    return angles
