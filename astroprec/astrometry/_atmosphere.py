"""A ray through the model atmosphere of Hohenkerk & Sinclair (1985).

That is a troposphere with a constant lapse rate, under an isothermal stratosphere. It
is cut into a few shells, in each of which the bending of the ray has a closed form.

Below, n is the refractive index and r the distance from the Earth's centre; n0 and r0
are their values at the observer. Height is measured by w = (n r / n0 r0)**2 - 1.
"""

from typing import NamedTuple

import numpy as np

from .._core import Array

_LAPSE_RATE = 0.0065  # kelvins a metre
_GAS_CONSTANT = 8314.32  # joules a kelvin and kilomole
_GRAVITY = 9.784  # metres a second squared
_DRY_AIR, _WATER = 28.9644, 18.0152  # molecular weights
# The pressure of water vapour falls as this power of the temperature.
_VAPOUR_EXPONENT = 18.36
_EARTH_RADIUS, _TROPOPAUSE = 6_378_120.0, 11_000.0  # metres
# No ground is so low that the pressure on it is more than this, in hPa.
_HIGHEST_PRESSURE = 1100.0
# For light, `Shells.steepening` is 200 to 550. It is more only for radio waves in wet
# air, which would then trap a ray that passes below the horizon.
_MOST_STEEPENING = 1000.0
# The shells' boundaries: first as fractions of the way from the observer to the
# tropopause, and then in scale heights above the tropopause.
_TROPOSPHERE = np.array([0.0, 0.02, 0.08, 0.18, 0.33, 0.52, 0.74, 1.0])[:, np.newaxis]
_STRATOSPHERE = np.array([0.5, 1.2, 2.2, 3.9])[:, np.newaxis]


class Shells(NamedTuple):
    """The air over some observers, who are along the last axis."""

    top: Array  # w at the top of each shell, from the lowest up
    fall: Array  # by how much log n falls across each shell
    steepening: Array  # the relative growth of d(log n)/dw for each unit of w downwards
    depth: Array  # -w at the lowest ground that there can be

    def rows(self, chosen: Array) -> "Shells":
        """Return the air over some of the observers, unless all have the same."""
        if self.top.shape[-1] == 1:
            return self
        return Shells(*(part[..., chosen] for part in self))


def air_shells(weather: Array) -> Shells:
    """Return the shells for each row of `Air.weather`."""
    pressure, celsius, _, _, height, _ = weather.T
    rise, refractivity = _refractivity_profile(*weather.T)

    # This is n r / n0 r0 - 1. Air that is dense enough to trap a level ray would make
    # it negative, and leave the ray no way out, so it has a floor.
    relative_rise = rise / (_EARTH_RADIUS + height)
    excess = relative_rise + refractivity - refractivity[0]
    excess = np.maximum(excess, 0.1 * relative_rise)
    w = excess * (2 + excess)

    # The highest shell accounts for all the air above it too.
    refractivity[-1] = 0
    fall = refractivity[:-1] - refractivity[1:]

    # The two lowest shells show how the gradient of n changes with height.
    gradient = fall[:2] / (w[1:3] - w[:2])
    steepening = (gradient[0] / gradient[1] - 1) / (w[2] / 2)
    steepening = steepening.clip(0, _MOST_STEEPENING)

    # The pressure tells how much air can lie below, even if the height was left at 0.
    scale_height = _GAS_CONSTANT * (celsius + 273.15) / (_DRY_AIR * _GRAVITY)
    metres_below = scale_height * np.log(np.maximum(_HIGHEST_PRESSURE / pressure, 1))
    return Shells(w[1:], fall, steepening, metres_below * w[1] / rise[1])


def _refractivity_profile(
    pressure: Array,
    celsius: Array,
    humidity: Array,
    microns: Array,
    height: Array,
    latitude: Array,
) -> tuple[Array, Array]:
    """Return the metres above the observer, and n - 1, at each shell's boundary."""
    kelvins, is_radio = celsius + 273.15, microns > 100
    gravity = _GRAVITY * (1 - 0.0026 * np.cos(2 * latitude) - 2.8e-7 * height)
    # The pressure of dry air falls as this power of the temperature.
    gamma = gravity * _DRY_AIR / (_GAS_CONSTANT * _LAPSE_RATE)

    # At the observer, the vapour pressure and refractivities are those of erfa.refco.
    saturated = 10 ** ((0.7859 + 0.03477 * celsius) / (1 + 0.00412 * celsius))
    saturated *= 1 + pressure * (4.5e-6 + 6e-10 * celsius**2)
    vapour = humidity * saturated / (1 - (1 - humidity) * saturated / pressure)
    optical = 77.53484e-6 + (4.39108e-7 + 3.666e-9 / microns**2) / microns**2
    per_hpa = np.where(is_radio, 77.6890e-6, optical) / kelvins
    per_hpa_of_vapour = np.where(is_radio, 6.3938e-6, 11.2684e-6) / kelvins
    # Moist air is lighter than dry air, so its pressure falls more slowly.
    buoyancy = vapour * (1 - _WATER / _DRY_AIR) * gamma / (_VAPOUR_EXPONENT - gamma)
    dry = per_hpa * (pressure + buoyancy)
    wet = per_hpa * buoyancy + per_hpa_of_vapour * vapour
    # The dipole moment of water acts on radio waves only.
    dipole = is_radio * 0.375463 * vapour / kelvins**2

    # In the troposphere, each part is a power of the relative temperature.
    lower_rise = _TROPOSPHERE * np.maximum(_TROPOPAUSE - height, 100)
    cooling = np.maximum(1 - _LAPSE_RATE * lower_rise / kelvins, 0.3)
    log_cooling = np.log(cooling)
    lower = dry * np.exp((gamma - 1) * log_cooling)
    lower += (dipole / cooling - wet) * np.exp((_VAPOUR_EXPONENT - 1) * log_cooling)

    # In the stratosphere, the refractivity falls exponentially.
    scale_height = kelvins * cooling[-1] / (gamma * _LAPSE_RATE)
    upper_rise = lower_rise[-1] + _STRATOSPHERE * scale_height
    upper = lower[-1] * np.exp(-_STRATOSPHERE)
    return np.concatenate([lower_rise, upper_rise]), np.concatenate([lower, upper])


def bending(shells: Shells, altitude: Array) -> Array:
    """Return the refraction at an apparent altitude: the integral of tan z d(log n).

    Within each shell, log n is taken to be linear in w.
    """
    # At each boundary, tan z = cos(altitude) / root.
    sine = np.sin(altitude)
    roots = np.empty((len(shells.top) + 1, len(altitude)))
    roots[0] = sine
    np.sqrt(np.add(sine**2, shells.top, out=roots[1:]), out=roots[1:])
    sums = roots[:-1] + roots[1:]
    integral = np.divide(shells.fall, sums, out=sums).sum(axis=0)

    if (sine < 0).any():
        integral += _extra_bending_below(shells, np.maximum(-sine, 0))
    return 2 * np.sqrt(1 - sine**2) * integral


def _extra_bending_below(shells: Shells, dip: Array) -> Array:
    """Return what the denser air below the observer adds to the integral in `bending`.

    A ray from below the horizon comes down to w = -dip**2. That integral follows it
    there and back as if the lowest shell continued downwards. In fact the gradient of n
    grows on the way, by the factor 1 + g + g**2 / 2, where g = -w * steepening.
    """
    steepening = shells.steepening

    def added(dip: Array, linear: Array) -> Array:
        return 4 / 3 * linear * dip**3 + 8 / 15 * steepening**2 * dip**5

    # Below the lowest ground the gradient is held constant, so take that growth back.
    underground = np.sqrt(np.maximum(dip**2 - shells.depth, 0))
    growth_at_ground = steepening + steepening**2 * shells.depth
    gradient = np.maximum(shells.fall[0], 0) / shells.top[0]
    return gradient * (added(dip, steepening) - added(underground, growth_at_ground))
