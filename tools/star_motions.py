"""Choose the motion that each star keeps for thousands of years, and find its error.

Hipparcos watched for three years, so its motion of a binary star includes the orbital
motion of those years. docs/stars.rst describes the two corrections made here.

Proper motions are (east, north) in mas/yr, parallaxes are in mas, and radial velocities
in km/s. The error of a proper motion is that of the whole vector.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import erfa
import numpy as np
from star_sources import BrightStar

EPOCH = 1991.25
KM_PER_S_PER_AU_PER_YEAR = 4.74047

# The error model. check_star_errors.py compares it with Gaia; tune it only on the stars
# with even HIP numbers.
FORMAL_ERROR_FACTOR = 2.0
PM_ERROR_FLOOR = 0.7
# The orbital speeds in km/s that may be hidden in a motion from Hipparcos
SINGLE_STAR_SPEED, BINARY_STAR_SPEED = 0.3, 1.5
# The errors of the Bright Star Catalogue's motions, for stars of the FK5 and for others
FK5_PM_ERROR, OTHER_PM_ERROR = 3.5, 9.0
# The error that is added for each of those errors by which the two catalogues differ
DISAGREEMENT_ERROR = 1.0
# The share of an orbit's effect that may remain in a corrected motion
REMAINING_SHARE = 0.25
RADIAL_VELOCITY_ERROR = 3.0
# The spread of the radial velocities of all stars, for a star that has none
UNKNOWN_RADIAL_VELOCITY = 25.0

# A wider orbit takes so long that each star keeps its own motion for 100,000 years.
WIDEST_PAIR_AU = 15_000
# A companion beyond this is too slow to disturb a motion from Hipparcos much.
WIDEST_FAST_ORBIT_AU = 100
# A smaller parallax is too uncertain to tell a pair from a chance alignment.
LEAST_PAIR_PARALLAX = 5.0


class Motion(NamedTuple):
    """The motion and distance of a star, or of a centre of mass."""

    pm: np.ndarray
    pm_error: float
    parallax: float
    parallax_error: float
    radial_velocity: float
    radial_velocity_error: float
    source: str


@dataclass(eq=False)
class Star:
    """A star at J1991.25, with the best motion that has been found for it so far."""

    hip: int
    direction: np.ndarray
    magnitude: float
    motion: Motion
    # What Hipparcos measured, including any orbital motion
    short_pm: np.ndarray
    # The size in arcseconds of the orbit that ``motion`` leaves out
    orbit_size: float = 0.0


def hipparcos_star(row: Any, entries: list[BrightStar]) -> Star:
    """Return a star from its Hipparcos row and its Bright Star Catalogue entries."""
    is_binary = row["solution"] != 5 or row["components"] != 1
    speed = BINARY_STAR_SPEED if is_binary else SINGLE_STAR_SPEED
    errors = (
        FORMAL_ERROR_FACTOR * row["pm_east_error"],
        FORMAL_ERROR_FACTOR * row["pm_north_error"],
        PM_ERROR_FLOOR,
        speed * max(row["parallax"], 0) / KM_PER_S_PER_AU_PER_YEAR,
    )
    motion = Motion(
        np.array([row["pm_east"], row["pm_north"]]),
        np.linalg.norm(errors),
        row["parallax"],
        FORMAL_ERROR_FACTOR * row["parallax_error"],
        *_radial_velocity(entries),
        source="Hipparcos",
    )
    direction = erfa.s2c(row["ra"], row["dec"])
    star = Star(row["hip"], direction, row["magnitude"], motion, short_pm=motion.pm)
    if entries:
        _compare_with_long_baseline(star, entries, is_binary)
    return star


def star_outside_hipparcos(
    hip: int, direction: np.ndarray, entries: list[BrightStar]
) -> Star:
    """Return one of the few multiple stars for which Hipparcos found no solution."""
    pm, pm_error, source = _long_baseline_pm(entries)
    # Parallaxes measured from the ground are good to about 15 mas.
    parallax = np.nanmean([entry.parallax for entry in entries])
    motion = Motion(pm, pm_error, parallax, 15.0, *_radial_velocity(entries), source)
    return Star(hip, direction, entries[0].magnitude, motion, short_pm=pm)


def _mean_by_mass(entries: list[BrightStar], values: list[Any]) -> Any:
    """Average over the components that Hipparcos lists as one star."""
    masses = [_relative_mass(entry.magnitude) for entry in entries]
    return np.average(values, axis=0, weights=masses)


def _relative_mass(magnitude: float) -> float:
    """Return a mass, in arbitrary units: a star's light goes as its fourth power."""
    return 10 ** (-0.1 * magnitude)


def _radial_velocity(entries: list[BrightStar]) -> tuple[float, float]:
    """Return the radial velocity and its error."""
    entries = [entry for entry in entries if np.isfinite(entry.radial_velocity)]
    if not entries:
        return np.nan, UNKNOWN_RADIAL_VELOCITY
    velocities = [entry.radial_velocity for entry in entries]
    return _mean_by_mass(entries, velocities), RADIAL_VELOCITY_ERROR


def _long_baseline_pm(entries: list[BrightStar]) -> tuple[np.ndarray, float, str]:
    """Return the motion measured over a century or two, its error and its source."""
    for entry in entries:
        if entry.is_in_fk5:
            return entry.pm, FK5_PM_ERROR, "FK5"
    pm = _mean_by_mass(entries, [entry.pm for entry in entries])
    return pm, OTHER_PM_ERROR, "BSC"


def _compare_with_long_baseline(
    star: Star, entries: list[BrightStar], is_binary: bool
) -> None:
    """Replace the star's motion if it shows an orbit, or else confirm it."""
    pm, error, source = _long_baseline_pm(entries)
    difference = np.linalg.norm(pm - star.short_pm)
    # A difference too large for any likely orbit is a mistake in the older catalogue.
    if is_binary and 2 * error < difference < 5 * star.motion.pm_error:
        error = np.hypot(error, REMAINING_SHARE * difference)
        star.motion = star.motion._replace(pm=pm, pm_error=error, source=source)
        # A companion that nobody has seen is taken to be within an arcsecond.
        separation = np.fmax(entries[0].separation, 1.0)
        widest = WIDEST_FAST_ORBIT_AU * abs(star.motion.parallax) / 1000
        star.orbit_size = min(separation, widest)
    else:
        # Where the two agree, no large orbital motion is hidden in either.
        pm_error = min(star.motion.pm_error, np.hypot(error, difference))
        # Where they differ, there may be a companion that Hipparcos did not notice.
        pm_error = np.hypot(pm_error, DISAGREEMENT_ERROR * difference / error)
        star.motion = star.motion._replace(pm_error=pm_error)


def join_pairs(neighbours: list[tuple[Star, Star]]) -> None:
    """Give those pairs that are bound the motion of their centre of mass."""
    systems: dict[int, list[Star]] = {}
    # In a triple star, the inner pair is joined first, and then acts as one star.
    for pair in sorted(neighbours, key=lambda pair: _separation(*pair)):
        first, second = (systems.get(star.hip, [star]) for star in pair)
        if first is second:
            continue
        motion = _centre_of_mass(first, second)
        if motion is None:
            continue
        members = first + second
        share_motion(members, motion)
        for star in members:
            star.orbit_size = max(star.orbit_size, _separation(*pair))
            systems[star.hip] = members


def _centre_of_mass(first: list[Star], second: list[Star]) -> Motion | None:
    """Return the common motion of two stars or systems, or None if they are unbound."""
    a, b = first[0].motion, second[0].motion
    parallax, parallax_error = _weighted_mean(
        [a.parallax, b.parallax], [a.parallax_error, b.parallax_error]
    )
    parallax_limit = 3 * np.hypot(a.parallax_error, b.parallax_error)
    if parallax < LEAST_PAIR_PARALLAX or abs(a.parallax - b.parallax) > parallax_limit:
        return None
    au = 1000 * _separation(first[0], second[0]) / parallax
    if au > WIDEST_PAIR_AU:
        return None

    # Kepler's third law gives the speed in a circular orbit, here in mas/yr.
    mass_a, mass_b = _solar_masses(first, parallax), _solar_masses(second, parallax)
    orbit_pm = erfa.D2PI * np.sqrt((mass_a + mass_b) / au) * parallax
    relative_pm = b.pm - a.pm
    escape_pm = np.sqrt(2) * orbit_pm
    if np.linalg.norm(relative_pm) > escape_pm + 2 * np.hypot(a.pm_error, b.pm_error):
        return None

    # The least-squares estimate weights the two motions by mass if the orbit is fast,
    # and by their errors if it is slow. The sky shows about half of its mean square.
    share_b = mass_b / (mass_a + mass_b)
    orbit_variance = orbit_pm**2 / 2
    weight_b = (share_b * orbit_variance + a.pm_error**2) / (
        orbit_variance + a.pm_error**2 + b.pm_error**2
    )
    errors = (
        (1 - weight_b) * a.pm_error,
        weight_b * b.pm_error,
        (weight_b - share_b) * np.sqrt(orbit_variance),
        # The masses are rough.
        REMAINING_SHARE * share_b * np.linalg.norm(relative_pm),
    )
    return Motion(
        a.pm + weight_b * relative_pm,
        np.linalg.norm(errors),
        parallax,
        parallax_error,
        *_common_radial_velocity(a, b, share_b),
        source="pair",
    )


def _common_radial_velocity(
    a: Motion, b: Motion, share_b: float
) -> tuple[float, float]:
    """Return the radial velocity of a centre of mass, and its error."""
    for measured, other in ((a, b), (b, a)):
        if np.isnan(other.radial_velocity):
            return measured.radial_velocity, measured.radial_velocity_error
    velocity = (1 - share_b) * a.radial_velocity + share_b * b.radial_velocity
    return velocity, RADIAL_VELOCITY_ERROR


def share_motion(members: list[Star], motion: Motion) -> None:
    """Give all the members one velocity in space: that of their centre of mass."""
    masses = [_relative_mass(star.magnitude) for star in members]
    centre = np.average([star.direction for star in members], axis=0, weights=masses)
    # As a rate in mas/yr, the radial velocity turns like the other two components.
    scale = motion.parallax / KM_PER_S_PER_AU_PER_YEAR
    outwards = np.nan_to_num(motion.radial_velocity) * scale
    velocity = np.array([*motion.pm, outwards]) @ _axes(centre)
    for star in members:
        east, north, outwards = _axes(star.direction) @ velocity
        star.motion = motion._replace(pm=np.array([east, north]))
        if np.isfinite(motion.radial_velocity):
            star.motion = star.motion._replace(radial_velocity=outwards / scale)


def alpha_centauri() -> Motion:
    """Return the motion at J1991.25 of the centre of mass of alpha Centauri A and B."""
    # Akeson et al. (2021), AJ 162, 14, at J2019.5
    ra, dec = np.radians([219.85892, -60.83163])
    east, north = np.array([-3639.95, 700.40]) * erfa.DMAS2R
    dates = *erfa.epj2jd(2019.5), *erfa.epj2jd(EPOCH)
    _, dec, ra_rate, north, parallax, radial_velocity = erfa.starpm(
        ra, dec, east / np.cos(dec), north, 0.75081, -22.38, *dates
    )
    return Motion(
        pm=np.array([ra_rate * np.cos(dec), north]) / erfa.DMAS2R,
        # The paper's 0.45 mas/yr is formal. The FK5 differs from it by 3 mas/yr.
        pm_error=1.5,
        parallax=1000 * parallax,
        parallax_error=FORMAL_ERROR_FACTOR * 0.38,
        radial_velocity=radial_velocity,
        # The shifts of the spectral lines by gravity and convection
        radial_velocity_error=0.1,
        source="Akeson",
    )


def _solar_masses(members: list[Star], parallax: float) -> float:
    sun_there = 4.9 + 5 * np.log10(100 / parallax)
    return sum(_relative_mass(star.magnitude - sun_there) for star in members)


def _weighted_mean(values: list[float], errors: list[float]) -> tuple[float, float]:
    weights = 1 / np.square(errors)
    return np.average(values, weights=weights), weights.sum() ** -0.5


def _separation(first: Star, second: Star) -> float:
    """Return the angle between two stars, in arcseconds."""
    return erfa.sepp(first.direction, second.direction) * erfa.DR2AS


def _axes(direction: np.ndarray) -> np.ndarray:
    """Return unit vectors to the east, to the north and outwards, as rows."""
    outwards = erfa.pn(direction)[1]
    east = erfa.pn(np.cross([0, 0, 1], outwards))[1]
    return np.array([east, np.cross(outwards, east), outwards])
