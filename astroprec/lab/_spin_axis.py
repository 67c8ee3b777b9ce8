"""The Earth's axis, driven by its orbit through a million years."""

import math
from collections.abc import Callable
from typing import Any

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

# Arcseconds a century at J2000: the Sun's first-order part of the precession
_SOLAR = 1594.887
# Radians a century: the Moon's node, whose speed sets how its orbit trails the ecliptic
_LUNAR_NODE = 33.757
_STEP = ROW_CENTURIES / 2
# The share of an Earth model's change in J2 that each history keeps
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
    """Integrate the Earth's axis for a million years each way, on its mean orbit.

    This is the method of Vondrák et al. (2010). It starts from the pole and the rate of
    IAU 2006, and takes about a second. :doc:`/long_term` has the assumptions.

    Parameters
    ----------
    earth : str or `EarthModel`, optional
        As for `solve_precession`. The default is P03's, with ``j2="fading"``, which
        gives the ``Integrated`` model before it is joined to IAU 2006.
    j2 : {"lasting", "fading", "constant"} or callable, optional
        The history of J2: the Earth model's polynomial for ever, which is the default
        if ``earth`` is given; its change times exp(-(t/100)²); no change; or a function
        of an array of t, in Julian centuries from J2000. Only its changes count.
    name : str, optional
        The new model's name.

    Returns
    -------
    `~astroprec.Precession`
        For use in any frame. To be saved, it needs `~astroprec.register_model`.
    """
    history = ("fading" if earth is None else "lasting") if j2 is None else j2
    earth = get_earth("P03" if earth is None else earth)
    rows = round((LAST_YEAR - 2000) / 100 / ROW_CENTURIES) + 3
    halves = []
    for sign in (-1, 1):
        t = sign * np.arange(4 * rows + 1) * (_STEP / 2)
        halves.append(_integrate(t, _flattening(earth, history, t), earth)[::2, :2])
    return _IntegratedAxis(
        name, (FIRST_YEAR, LAST_YEAR), np.r_[halves[0][:0:-1], halves[1]]
    )


def _flattening(earth: EarthModel, history: Any, t: Array) -> Array:
    """Return J2 over its value at J2000, which is the first of ``t``."""
    if callable(history):
        values = np.broadcast_to(np.asarray(history(t.copy()), float), t.shape)
    else:
        change = polynomial.polyval(t, earth.j2) - earth.j2[0]
        values = earth.j2[0] + change * choose(history, _HISTORIES, "j2")(t)
    if not (values[0] > 0 and (sound := np.abs(values / values[0] - 1) < 0.1).all()):
        when = t[sound.argmin()] if values[0] > 0 else 0
        raise ValueError(
            f"J2 must be positive and stay within 10% of its present value, but at t = "
            f"{when:g} centuries it does not. For a polynomial that was fitted to "
            "recent years, use j2='fading'."
        )
    return values / values[0]


def _integrate(t: Array, flattening: Array, earth: EarthModel) -> Array:
    """Return the pole at every second ``t``, by the classical Runge-Kutta method."""
    k, h, q, p, _ = mean_elements()(t)
    ecliptic = orbit_axes(q, p)[:, 2]
    turning = np.gradient(ecliptic, t, axis=0)
    lunar_orbit = ecliptic + np.cross(ecliptic, turning) / _LUNAR_NODE
    nearness = (1 - k * k - h * h) ** -1.5
    solar = _SOLAR * flattening * nearness / nearness[0]

    # The small terms vary with the obliquity so slowly that a parabola follows them.
    cosines = np.cos(OBLIQUITY_J2000 + np.radians([-1.2, 0, 1.2]))
    small = np.zeros((len(t), 2, 3))
    for term in lasting_terms(earth):
        shape = [
            term.f(angle) / term.f(OBLIQUITY_J2000) for angle in np.arccos(cosines)
        ]
        sizes = [
            polynomial.polyval(t, part) * 1e-6
            for part in (term.longitude, term.obliquity)
        ]
        small += np.multiply.outer(
            np.transpose(sizes), polynomial.polyfit(cosines, shape, 2)
        )
    # The Moon's torque is whatever makes up the observed rate.
    rest = published.P03_EQUATOR.psi_a[1] - polynomial.polyval(cosines[1], small[0, 0])
    start = FRAME_BIAS[2]
    tilt = np.cross(start, ecliptic[0])
    moon = (
        start
        @ lunar_orbit[0]
        * (np.cross(start, lunar_orbit[0]) @ tilt)
        / (tilt @ tilt)
    )
    lunar = flattening * (rest - _SOLAR) / moon
    solar = solar / cosines[1]

    table = np.c_[
        ecliptic, lunar_orbit, np.c_[solar, lunar, small.reshape(-1, 6)] * erfa.DAS2R
    ].tolist()
    step, pole = 2 * t[1], start.tolist()
    poles = [pole]
    for here, middle, there in zip(table[::2], table[1::2], table[2::2], strict=False):
        first = _rate(here, pole, pole, 0)
        second = _rate(middle, pole, first, step / 2)
        third = _rate(middle, pole, second, step / 2)
        fourth = _rate(there, pole, third, step)
        pole = [
            x + step / 6 * (a + 2 * (b + c) + d)
            for x, a, b, c, d in zip(pole, first, second, third, fourth, strict=True)
        ]
        poles.append(pole)
    return erfa.pn(poles)[1]


def _rate(
    row: list[float], pole: list[float], rate: list[float], step: float
) -> list[float]:
    """Return the pole's velocity, a ``step`` along ``rate`` from ``pole``."""
    x, y, z = (part + step * speed for part, speed in zip(pole, rate, strict=True))
    nx, ny, nz, mx, my, mz, solar, lunar, a0, a1, a2, b0, b1, b2 = row
    cos = x * nx + y * ny + z * nz
    about_ecliptic = solar * cos + a0 + cos * (a1 + cos * a2)
    about_moon = lunar * (x * mx + y * my + z * mz)
    away = (b0 + cos * (b1 + cos * b2)) / math.sqrt(1 - cos * cos)
    wx, wy, wz = (
        about_ecliptic * n + about_moon * m for n, m in ((nx, mx), (ny, my), (nz, mz))
    )
    return [
        y * wz - z * wy + away * (cos * x - nx),
        z * wx - x * wz + away * (cos * y - ny),
        x * wy - y * wx + away * (cos * z - nz),
    ]
