"""Integrate the planets, and write the Earth's mean orbit and pole for the package.

Run ``tox -e integrate``, which takes some ten minutes on two cores.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path

import de422
import erfa
import numpy as np
import rebound
import reboundx
from jplephem.ephem import Ephemeris
from numpy.typing import NDArray
from tqdm import tqdm

from astroprec import lab
from astroprec.precession import ROW_CENTURIES, SIDEREAL_YEAR

Array = NDArray[np.float64]

DATA = Path(__file__).parents[1] / "astroprec/precession/data"
DE422 = Ephemeris(de422)
TO_ECLIPTIC = erfa.ecm06(erfa.DJ00, 0.0)
# The bodies, with DE422's name for the GM of each
MASSES = {
    "sun": "GMS", "mercury": "GM1", "venus": "GM2", "earthmoon": "GMB", "mars": "GM4",
    "jupiter": "GM5", "saturn": "GM6", "uranus": "GM7", "neptune": "GM8",
}  # fmt: skip
EARTH = list(MASSES).index("earthmoon")
STEP_DAYS = 4.0
STEPS_PER_SAMPLE = 377
SAMPLE_YEARS = STEP_DAYS * STEPS_PER_SAMPLE / erfa.DJY
SMOOTHING_YEARS = 160
# The smoothing spoils the ends, so the integration goes this much further than needed.
MARGIN_YEARS = 3000
ROW_YEARS = round(100 * ROW_CENTURIES)
# The fraction of its mass that the Sun loses in a year, as light and wind
MASS_LOSS = 9e-14
PROVENANCE = f"""\
Made by tools/integrate_orbit.py, with REBOUND {{}} (Rein & Liu 2012) and REBOUNDx
{{}} (Tamayo et al. 2020), from the Sun and eight planets of JPL's DE422 at J2000.
WHFast with a {STEP_DAYS:g}-day step and corrector 11; a potential for relativity; \
the Earth and
Moon as one body with a quadrupole, its speed raised by {{:g}} to follow DE422's
longitude. Gaussian smoothing, sigma {SMOOTHING_YEARS} years, with the smoothed \
residual added back.
The Sun's mass loss, {MASS_LOSS:g} a year, is added to the longitude afterwards.

There is a row every {ROW_YEARS} Julian years; the middle one is J2000.

orbit.npy  The Earth-Moon barycentre about the Sun, in the IAU 2006 ecliptic of J2000:
           e cos(perihelion), e sin(perihelion), sin(i/2) cos(node), sin(i/2) sin(node),
           and the mean longitude in radians less one turn in {SIDEREAL_YEAR} days.
pole.npy   ICRS X and Y of the mean pole, from astroprec.lab.integrate_precession().
"""


def state_in_de422(body: str, days: Array) -> Array:
    """Return barycentric place and velocity in au and days, in J2000 ecliptic axes."""
    state = np.array(DE422.position_and_velocity(body, erfa.DJ00 + days)) / DE422.AU
    return np.moveaxis(state, -1, 0) @ TO_ECLIPTIC.T


def elements(days: Array, states: Array) -> Array:
    """Return the five columns of orbit.npy, for heliocentric states.

    They are k, h, q, p and the mean longitude less its uniform motion, as PROVENANCE
    defines them.
    """
    place, velocity = states[:, 0], states[:, 1]
    momentum = np.cross(place, velocity)
    x, y, z = erfa.pn(momentum)[1].T
    p, q = np.array([x, -y]) / np.sqrt(2 * (1 + z))
    # The axes in the orbit's plane from which longitudes are counted
    c = np.sqrt(1 - p * p - q * q)  # cos(i/2)
    x_axis = np.stack([1 - 2 * p * p, 2 * p * q, -2 * p * c], axis=-1)
    y_axis = np.stack([2 * p * q, 1 - 2 * q * q, 2 * q * c], axis=-1)
    # The eccentricity vector points to the perihelion.
    gm = DE422.GMS + DE422.GMB
    eccentricity = np.cross(velocity, momentum) / gm - erfa.pn(place)[1]
    k, h = erfa.pdp(eccentricity, x_axis), erfa.pdp(eccentricity, y_axis)

    # From the true anomaly, by way of the eccentric anomaly, to the mean longitude
    e, perihelion = np.hypot(k, h), np.arctan2(h, k)
    true = np.arctan2(erfa.pdp(place, y_axis), erfa.pdp(place, x_axis)) - perihelion
    eccentric = np.arctan2(np.sqrt(1 - e * e) * np.sin(true), e + np.cos(true))
    mean_longitude = perihelion + eccentric - e * np.sin(eccentric)

    # Subtract the uniform motion. Then choose the whole turns so that what remains is
    # between 0 and 2 pi at J2000.
    remainder = np.unwrap(mean_longitude - erfa.D2PI * (days / SIDEREAL_YEAR % 1))
    remainder -= remainder[np.abs(days).argmin()] // erfa.D2PI * erfa.D2PI
    return np.stack([k, h, q, p, remainder], axis=-1)


def de422_elements(days: Array) -> Array:
    """Return the `elements` of the Earth-Moon barycentre in DE422."""
    return elements(
        days, state_in_de422("earthmoon", days) - state_in_de422("sun", days)
    )


def start_simulation(step_days: float, excess_speed: float) -> rebound.Simulation:
    """Set up the Sun and planets at J2000; a negative step goes into the past."""
    simulation = rebound.Simulation()
    for body, mass in MASSES.items():
        (x, y, z), velocity = state_in_de422(body, np.zeros(1))[0]
        if body == "earthmoon":
            velocity = velocity * (1 + excess_speed)
        vx, vy, vz = velocity
        simulation.add(m=getattr(DE422, mass), x=x, y=y, z=z, vx=vx, vy=vy, vz=vz)
    simulation.move_to_com()
    simulation.dt = step_days
    simulation.integrator = "whfast"
    simulation.integrator.corrector = 11
    # Synchronize only for output, and do not let that change the integration.
    simulation.integrator.safe_mode = 0
    simulation.integrator.keep_unsynchronized = 1

    extras = reboundx.Extras(simulation)
    relativity = extras.load_force("gr_potential")
    relativity.params["c"] = DE422.CLIGHT * erfa.DAYSEC / DE422.AU
    extras.add_force(relativity)

    # Averaged over a month, the Earth and Moon attract the Sun like a ring. The formula
    # and its correction factor are from Quinn, Tremaine & Duncan (1991).
    moon_share = 1 / (1 + DE422.EMRAT)
    moon_distance, correction = 0.0025696, 0.8525
    quadrupole = 0.75 * moon_share * (1 - moon_share) * moon_distance**2 * correction
    extras.add_force(extras.load_force("central_force"))
    simulation.particles[EARTH].params["gammacentral"] = -4.0
    simulation.particles[EARTH].params["Acentral"] = -DE422.GMB * quadrupole
    return simulation


def integrate(years: float, excess_speed: float) -> tuple[Array, Array]:
    """Return days from J2000, and the heliocentric Earth-Moon barycentre at each.

    The barycentre's speed at J2000 is raised by the fraction ``excess_speed``.
    """
    simulation = start_simulation(np.copysign(STEP_DAYS, years), excess_speed)
    count = int(abs(years) / SAMPLE_YEARS) + 1
    states, bodies = np.empty((count, 6)), np.empty((len(MASSES), 6))
    title = f"to J2000 {years:+,.0f} years"
    for row in tqdm(range(count), title, position=int(years > 0), delay=5):
        simulation.synchronize()
        simulation.serialize_particle_data(xyzvxvyvz=bodies)
        states[row] = bodies[EARTH] - bodies[0]
        simulation.steps(STEPS_PER_SAMPLE)
    return np.arange(count) * STEPS_PER_SAMPLE * simulation.dt, states.reshape(-1, 2, 3)


def fit_excess_speed() -> float:
    """Return the change in the Earth's speed that stops it drifting from DE422.

    The drift in longitude is linear in that change, so two trials are enough.
    """
    trials = 0.0, 1e-7
    drifts = []
    for excess in trials:
        days, states = integrate(-4990, excess)
        miss = elements(days, states)[:, 4] - de422_elements(days)[:, 4]
        drifts.append(np.polyfit(days, miss, 1)[0])
    # Rounded, so that the value written in README.txt is exactly the one that was used
    return float(f"{trials[1] * drifts[0] / (drifts[0] - drifts[1]):.4e}")


def smoothed(values: Array) -> Array:
    """Remove the short-period terms, with a Gaussian filter.

    The filter also weakens the slow terms a little. Adding back the smoothed residual
    restores them.
    """
    offsets = np.arange(-240, 241) * SAMPLE_YEARS / SMOOTHING_YEARS
    weights = np.exp(-(offsets**2) / 2)
    weights /= weights.sum()
    once = np.convolve(values, weights, "same")
    return once + np.convolve(values - once, weights, "same")


def mean_orbit(years: int, excess_speed: float) -> Array:
    """Return the mean `elements` every ROW_YEARS, to three rows beyond ``years``."""
    ends = [sign * (years + MARGIN_YEARS) for sign in (-1, 1)]
    with ProcessPoolExecutor(2) as pool:
        past, future = pool.map(integrate, ends, [excess_speed] * 2)
    # Both halves start at J2000. Reverse the past, and leave out its first sample.
    days, states = (np.r_[a[:0:-1], b] for a, b in zip(past, future, strict=True))

    last_row = years // ROW_YEARS + 3
    row_years = np.arange(-last_row, last_row + 1) * float(ROW_YEARS)
    columns = [
        np.interp(row_years, days / erfa.DJY, smoothed(element))
        for element in elements(days, states).T
    ]
    table = np.stack(columns, axis=-1)
    # As the Sun loses mass, the mean motion falls at twice that relative rate.
    table[:, 4] -= erfa.D2PI * MASS_LOSS * row_years**2
    return table


def write_pole() -> None:
    """Integrate the Earth's axis on the orbit in orbit.npy, and write pole.npy."""
    count = len(np.load(DATA / "orbit.npy"))
    t = (np.arange(count) - count // 2) * ROW_CENTURIES
    equator, _ = lab.integrate_precession().compute_poles(t)
    np.save(DATA / "pole.npy", equator[:, :2])


def main() -> None:
    """Write the tables, and say how they were made."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--pole-only", action="store_true", help="keep orbit.npy as it is"
    )
    if not parser.parse_args().pole_only:
        excess = fit_excess_speed()
        np.save(DATA / "orbit.npy", mean_orbit(1_000_000, excess))
        text = PROVENANCE.format(version("rebound"), version("reboundx"), excess)
        (DATA / "README.txt").write_text(text, "utf-8", newline="\n")
    write_pole()


if __name__ == "__main__":
    main()
