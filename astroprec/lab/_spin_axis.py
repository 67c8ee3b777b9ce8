"""Integrating the motion of the Earth's axis over a million years.

Throughout, t is in Julian centuries from J2000, and vectors are in the ICRS.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import erfa
import numpy as np
from numpy.polynomial import polynomial

from .._core import Array, choose
from ..precession import (
    FRAME_BIAS,
    OBLIQUITY_J2000,
    ROW_CENTURIES,
    Precession,
    mean_elements,
    orbit_axes,
    pole_table,
    published,
    tabulated_poles,
)
from ..timescales import FIRST_YEAR, LAST_YEAR
from ._earth import EarthModel, get_earth, lasting_terms

# The Sun's first-order part of the precession at J2000, in arcseconds a century
_SOLAR_RATE = 1594.887
# The speed of the Moon's node, in radians a century
_LUNAR_NODE_SPEED = 33.757
# The integration takes two steps from one row of the orbit's table to the next.
_STEP_CENTURIES = ROW_CENTURIES / 2
# For each named history, the fraction of the Earth model's change in J2 that applies
_HISTORIES: dict[str, Callable[[Array], Array]] = {
    "lasting": np.ones_like,
    "fading": lambda t: np.exp(-((t / 100) ** 2)),
    "constant": np.zeros_like,
}


class _IntegratedAxis(Precession):
    """The result of `integrate_precession`."""

    def __init__(self, name: str, years: tuple[float, float], equator: Array) -> None:
        super().__init__(name, years, "astroprec.lab.integrate_precession")
        self._table = pole_table(equator)

    def compute_poles(self, t: Array) -> tuple[Array, Array]:
        equator, ecliptic = tabulated_poles(self._table, t)
        return equator, ecliptic


def integrate_precession(
    earth: str | EarthModel | None = None,
    j2: str | Callable[[Array], Array] | None = None,
    *,
    name: str = "integrated",
) -> Precession:
    """Integrate the motion of the Earth's axis, a million years each way from J2000.

    This is the method of Vondrák et al. (2010), on the package's mean orbit of the
    Earth. It starts from the pole and the rate of IAU 2006, and takes about a second.
    :doc:`/long_term` lists the assumptions.

    Parameters
    ----------
    earth : str or `EarthModel`, optional
        As for `solve_precession`. The default is P03's, with ``j2="fading"``, which
        gives the ``Integrated`` model before it is joined to IAU 2006.
    j2 : {"lasting", "fading", "constant"} or callable, optional
        The history of J2, with t in Julian centuries from J2000:

        - "lasting": the Earth model's polynomial holds for all time. This is the
          default if ``earth`` is given.
        - "fading": the polynomial's change is multiplied by exp(-(t/100)²).
        - "constant": J2 does not change.
        - A function that takes an array of t and returns J2. Only its relative changes
          matter.
    name : str, optional
        The new model's name.

    Returns
    -------
    `~astroprec.Precession`
        A model for any frame. To save it, first call `~astroprec.register_model`.

    Examples
    --------
    >>> from astroprec import lab
    >>> model = lab.integrate_precession(j2="constant")
    >>> print(f"{model.angles('J-100000').epsilon_a.to('deg'):.1f}")
    23.4 deg
    """
    if j2 is None:
        j2 = "fading" if earth is None else "lasting"
    earth = get_earth("P03" if earth is None else earth)

    # The pole is needed at the dates of the orbit's table, with its three spare rows.
    rows_each_way = round((LAST_YEAR - 2000) / 100 / ROW_CENTURIES) + 3
    halves = []
    for direction in (-1, 1):
        # Runge-Kutta needs the torques at every half step, and so four times a row.
        t = direction * np.arange(4 * rows_each_way + 1) * (_STEP_CENTURIES / 2)
        torques = _torques(t, _relative_j2(earth, j2, t), earth)
        poles = _integrate(torques, direction * _STEP_CENTURIES)
        halves.append(poles[::2, :2])  # X and Y at each row
    past, future = halves
    # Both halves start at J2000. Reverse the past, and leave out its copy of that row.
    return _IntegratedAxis(name, (FIRST_YEAR, LAST_YEAR), np.r_[past[:0:-1], future])


def _relative_j2(earth: EarthModel, history: Any, t: Array) -> Array:
    """Return J2 divided by its value at J2000, which must be the first of ``t``."""
    if callable(history):
        j2 = np.broadcast_to(np.asarray(history(t.copy()), float), t.shape)
    else:
        change = polynomial.polyval(t, earth.j2) - earth.j2[0]
        j2 = earth.j2[0] + change * choose(history, _HISTORIES, "j2")(t)

    if j2[0] > 0:
        is_plausible = np.abs(j2 / j2[0] - 1) < 0.1
    else:
        is_plausible = np.zeros(t.shape, bool)
    if not is_plausible.all():
        raise ValueError(
            "J2 must be positive and stay within 10% of its present value, but at t = "
            f"{t[is_plausible.argmin()]:g} centuries it does not. For a polynomial "
            "that was fitted to recent years, use j2='fading'."
        )
    return j2 / j2[0]


class _Torque(NamedTuple):
    """What moves the pole at one date. The rates are in radians a century.

    These are plain Python numbers, because the integration works on one vector at a
    time, and NumPy is slow at that.
    """

    ecliptic_pole: list[float]
    lunar_orbit_pole: list[float]
    # The precession about each of those poles, per cosine of the angle from that pole
    solar_rate: float
    lunar_rate: float
    # The small terms, as the coefficients of 1, cos(obliquity) and cos(obliquity)**2
    small_longitude_rate: list[float]
    small_obliquity_rate: list[float]


def _torques(t: Array, relative_j2: Array, earth: EarthModel) -> list[_Torque]:
    """Return the torques at each of ``t``, the first of which must be J2000."""
    k, h, q, p, _ = mean_elements()(t)
    ecliptic = orbit_axes(q, p)[:, 2]
    # The Moon's mean orbit follows the moving ecliptic with a small lag. The faster its
    # node turns, the smaller the lag is.
    ecliptic_velocity = np.gradient(ecliptic, t, axis=0)
    lunar_orbit = ecliptic + np.cross(ecliptic, ecliptic_velocity) / _LUNAR_NODE_SPEED

    # The Sun's torque is proportional to J2, and to the year's mean of 1 / distance**3.
    cos_obliquity = np.cos(OBLIQUITY_J2000)
    inverse_cube = (1 - k * k - h * h) ** -1.5
    solar = _SOLAR_RATE * relative_j2 * inverse_cube / inverse_cube[0] / cos_obliquity

    # The Moon's torque is whatever makes up the observed rate at J2000.
    small_longitude, small_obliquity = _small_rates(t, earth)
    small_at_j2000 = polynomial.polyval(cos_obliquity, small_longitude[0])
    lunar_at_j2000 = published.P03_EQUATOR.psi_a[1] - small_at_j2000 - _SOLAR_RATE
    # Divide it by the precession in longitude that a lunar rate of 1 would give.
    pole = FRAME_BIAS[2]
    equinox = np.cross(pole, ecliptic[0])
    lunar_node = np.cross(pole, lunar_orbit[0])
    per_unit_rate = pole @ lunar_orbit[0] * (lunar_node @ equinox) / (equinox @ equinox)
    lunar = relative_j2 * lunar_at_j2000 / per_unit_rate

    columns = [ecliptic.tolist(), lunar_orbit.tolist()]
    for arcseconds in (solar, lunar, small_longitude, small_obliquity):
        columns.append((arcseconds * erfa.DAS2R).tolist())
    return [_Torque(*row) for row in zip(*columns, strict=True)]


def _small_rates(t: Array, earth: EarthModel) -> tuple[Array, Array]:
    """Return the small terms' rates in longitude and obliquity, in arcsec a century.

    For each date, a rate is given as a parabola in cos(obliquity). That is enough,
    because the obliquity varies by only about a degree each way.
    """
    cosines = np.cos(OBLIQUITY_J2000 + np.radians([-1.2, 0, 1.2]))
    longitude, obliquity = np.zeros((2, len(t), 3))
    for term in lasting_terms(earth):
        at_j2000 = term.factor(OBLIQUITY_J2000)
        factors = [term.factor(angle) / at_j2000 for angle in np.arccos(cosines)]
        parabola = polynomial.polyfit(cosines, factors, 2)
        longitude += np.outer(polynomial.polyval(t, term.longitude) * 1e-6, parabola)
        obliquity += np.outer(polynomial.polyval(t, term.obliquity) * 1e-6, parabola)
    return longitude, obliquity


def _integrate(torques: list[_Torque], step: float) -> Array:
    """Return the pole at J2000 and after each step, by classical Runge-Kutta.

    ``torques`` are given at every half step.
    """
    pole = FRAME_BIAS[2].tolist()
    poles = [pole]
    steps = zip(torques[::2], torques[1::2], torques[2::2], strict=False)
    for at_start, at_middle, at_end in steps:
        k1 = _velocity(at_start, pole)
        k2 = _velocity(at_middle, _moved(pole, k1, step / 2))
        k3 = _velocity(at_middle, _moved(pole, k2, step / 2))
        k4 = _velocity(at_end, _moved(pole, k3, step))
        weighted_sum = [k1[i] + 2 * (k2[i] + k3[i]) + k4[i] for i in range(3)]
        pole = _moved(pole, weighted_sum, step / 6)
        poles.append(pole)
    _, unit_vectors = erfa.pn(poles)
    return unit_vectors


def _moved(pole: list[float], velocity: list[float], time: float) -> list[float]:
    return [pole[i] + time * velocity[i] for i in range(3)]


def _velocity(torque: _Torque, pole: list[float]) -> list[float]:
    """Return the velocity of the pole, in radians a century."""
    x, y, z = pole
    ex, ey, ez = torque.ecliptic_pole
    mx, my, mz = torque.lunar_orbit_pole
    cos = x * ex + y * ey + z * ez  # of the obliquity

    # The pole turns about the ecliptic's pole, and about that of the Moon's orbit.
    # Together they make the angular velocity w.
    a0, a1, a2 = torque.small_longitude_rate
    about_ecliptic = torque.solar_rate * cos + a0 + cos * (a1 + cos * a2)
    about_lunar_orbit = torque.lunar_rate * (x * mx + y * my + z * mz)
    wx = about_ecliptic * ex + about_lunar_orbit * mx
    wy = about_ecliptic * ey + about_lunar_orbit * my
    wz = about_ecliptic * ez + about_lunar_orbit * mz

    # The rate in obliquity moves the pole straight away from the ecliptic's pole. The
    # vector (cos * pole - ecliptic pole) points that way, with length sin(obliquity).
    b0, b1, b2 = torque.small_obliquity_rate
    away = (b0 + cos * (b1 + cos * b2)) / math.sqrt(1 - cos * cos)
    return [
        y * wz - z * wy + away * (cos * x - ex),
        z * wx - x * wz + away * (cos * y - ey),
        x * wy - y * wx + away * (cos * z - ez),
    ]
