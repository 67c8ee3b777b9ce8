"""A ray through the model atmosphere of Hohenkerk & Sinclair (1985).

That is a troposphere with a constant lapse rate, under an isothermal stratosphere.
"""

import numpy as np

from .._core import Array

_LAPSE_RATE = 0.0065  # kelvins a metre
_GAS_CONSTANT, _DRY_AIR, _WATER = 8314.32, 28.9644, 18.0152
_VAPOUR_EXPONENT = 18.36
_EARTH_RADIUS, _TROPOPAUSE = 6_378_120.0, 11_000.0
# The shells' tops: as shares of the troposphere, then in scale heights above it
_LOWER_SHELLS = np.array([0.0, 0.02, 0.08, 0.18, 0.33, 0.52, 0.74, 1.0])[:, None]
_UPPER_SHELLS = np.array([0.5, 1.2, 2.2, 3.9])[:, None]


def air_shells(weather: Array) -> Array:
    """Return w = (n r / n0 r0)**2 - 1 at each shell's top, and its fall of log n."""
    pressure, celsius, humidity, microns, height, latitude = weather.T
    kelvins, is_radio = celsius + 273.15, microns > 100
    gravity = 9.784 * (1 - 0.0026 * np.cos(2 * latitude) - 2.8e-7 * height)
    gamma = gravity * _DRY_AIR / (_GAS_CONSTANT * _LAPSE_RATE)

    # The vapour pressure and the refractivities are those of erfa.refco.
    saturated = 10 ** ((0.7859 + 0.03477 * celsius) / (1 + 0.00412 * celsius))
    saturated *= 1 + pressure * (4.5e-6 + 6e-10 * celsius**2)
    vapour = humidity * saturated / (1 - (1 - humidity) * saturated / pressure)
    optical = 77.53484e-6 + (4.39108e-7 + 3.666e-9 / microns**2) / microns**2
    per_hpa = np.where(is_radio, 77.6890e-6, optical) / kelvins
    buoyancy = vapour * (1 - _WATER / _DRY_AIR) * gamma / (_VAPOUR_EXPONENT - gamma)
    wet = (
        per_hpa * buoyancy
        + vapour * np.where(is_radio, 6.3938e-6, 11.2684e-6) / kelvins
    )
    dipole = is_radio * 0.375463 * vapour / kelvins**2

    rise = _LOWER_SHELLS * np.maximum(_TROPOPAUSE - height, 100)
    cooling = np.maximum(1 - _LAPSE_RATE * rise / kelvins, 0.3)
    log = np.log(cooling)
    lower = per_hpa * (pressure + buoyancy) * np.exp((gamma - 1) * log)
    lower += (dipole / cooling - wet) * np.exp((_VAPOUR_EXPONENT - 1) * log)
    scale_height = kelvins * cooling[-1] / (gamma * _LAPSE_RATE)
    rise = np.r_[
        np.broadcast_to(rise, lower.shape), rise[-1] + _UPPER_SHELLS * scale_height
    ]
    refractivity = np.r_[lower, lower[-1] * np.exp(-_UPPER_SHELLS)]

    rise /= _EARTH_RADIUS + height
    # Air dense enough to trap a level ray would leave it no way out.
    excess = np.maximum(rise + refractivity - refractivity[0], 0.1 * rise)
    refractivity[-1] = 0
    return np.array([(excess * (2 + excess))[1:], refractivity[:-1] - refractivity[1:]])


def bending(shells: Array, altitude: Array) -> Array:
    """Return the refraction at an apparent altitude: the integral of tan z d(log n).

    It is exact where log n is linear in w. Below the horizon, that holds in the lowest
    shell, continued downwards.
    """
    w, falls = shells
    roots = np.empty((len(w) + 1, len(altitude)))
    roots[0] = sine = np.sin(altitude)
    np.sqrt(np.add(sine**2, w, out=roots[1:]), out=roots[1:])
    sums = roots[:-1] + roots[1:]
    return 2 * np.sqrt(1 - sine**2) * np.divide(falls, sums, out=sums).sum(axis=0)
