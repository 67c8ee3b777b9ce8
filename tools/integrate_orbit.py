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
MASSES = {
    "sun": "GMS", "mercury": "GM1", "venus": "GM2", "earthmoon": "GMB", "mars": "GM4",
    "jupiter": "GM5", "saturn": "GM6", "uranus": "GM7", "neptune": "GM8",
}  # fmt: skip
EARTH = list(MASSES).index("earthmoon")
STEP_DAYS, STEPS_A_SAMPLE = 4.0, 377
SAMPLE_YEARS = STEP_DAYS * STEPS_A_SAMPLE / erfa.DJY
SMOOTHING_YEARS, MARGIN_YEARS = 160, 3000
ROW_YEARS = round(100 * ROW_CENTURIES)
# The share of its mass that the Sun loses in a year, as light and wind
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
    """Return k, h, q, p and the mean longitude's lead, for heliocentric states."""
    place, velocity = states[:, 0], states[:, 1]
    momentum = np.cross(place, velocity)
    x, y, z = erfa.pn(momentum)[1].T
    p, q = np.array([x, -y]) / np.sqrt(2 * (1 + z))
    # The axes in the orbit's plane from which longitudes are counted
    c = np.sqrt(1 - p * p - q * q)
    first = np.stack([1 - 2 * p * p, 2 * p * q, -2 * p * c], axis=-1)
    second = np.stack([2 * p * q, 1 - 2 * q * q, 2 * q * c], axis=-1)
    apse = np.cross(velocity, momentum) / (DE422.GMS + DE422.GMB) - erfa.pn(place)[1]
    k, h = erfa.pdp(apse, first), erfa.pdp(apse, second)

    e, perihelion = np.hypot(k, h), np.arctan2(h, k)
    true = np.arctan2(erfa.pdp(place, second), erfa.pdp(place, first)) - perihelion
    eccentric = np.arctan2(np.sqrt(1 - e * e) * np.sin(true), e + np.cos(true))
    longitude = perihelion + eccentric - e * np.sin(eccentric)
    lead = np.unwrap(longitude - erfa.D2PI * (days / SIDEREAL_YEAR % 1))
    lead -= lead[np.abs(days).argmin()] // erfa.D2PI * erfa.D2PI
    return np.stack([k, h, q, p, lead], axis=-1)


def de422_elements(days: Array) -> Array:
    """Return the `elements` of the Earth-Moon barycentre in DE422."""
    return elements(
        days, state_in_de422("earthmoon", days) - state_in_de422("sun", days)
    )


def integrate(years: float, excess_speed: float) -> tuple[Array, Array]:
    """Return days from J2000, and the heliocentric Earth-Moon barycentre at each."""
    simulation = rebound.Simulation()
    for body, mass in MASSES.items():
        (x, y, z), velocity = state_in_de422(body, np.zeros(1))[0]
        vx, vy, vz = velocity * (1 + excess_speed * (body == "earthmoon"))
        simulation.add(m=getattr(DE422, mass), x=x, y=y, z=z, vx=vx, vy=vy, vz=vz)
    simulation.move_to_com()
    simulation.dt = np.copysign(STEP_DAYS, years)
    simulation.integrator = "whfast"
    simulation.integrator.corrector = 11
    simulation.integrator.safe_mode = 0
    simulation.integrator.keep_unsynchronized = 1

    extras = reboundx.Extras(simulation)
    relativity = extras.load_force("gr_potential")
    relativity.params["c"] = DE422.CLIGHT * erfa.DAYSEC / DE422.AU
    extras.add_force(relativity)
    # The Earth and Moon as a ring (Quinn, Tremaine & Duncan 1991)
    share = 1 / (1 + DE422.EMRAT)
    quadrupole = 0.75 * share * (1 - share) * 0.0025696**2 * 0.8525
    extras.add_force(extras.load_force("central_force"))
    simulation.particles[EARTH].params["gammacentral"] = -4.0
    simulation.particles[EARTH].params["Acentral"] = -DE422.GMB * quadrupole

    count = int(abs(years) / SAMPLE_YEARS) + 1
    states, bodies = np.empty((count, 6)), np.empty((len(MASSES), 6))
    title = f"to J2000 {years:+,.0f} years"
    for row in tqdm(range(count), title, position=int(years > 0), delay=5):
        simulation.synchronize()
        simulation.serialize_particle_data(xyzvxvyvz=bodies)
        states[row] = bodies[EARTH] - bodies[0]
        simulation.steps(STEPS_A_SAMPLE)
    return np.arange(count) * STEPS_A_SAMPLE * simulation.dt, states.reshape(-1, 2, 3)


def fit_excess_speed() -> float:
    """Return the change in the Earth's speed that ends its drift from DE422."""
    drifts, trials = [], (0.0, 1e-7)
    for excess in trials:
        days, states = integrate(-4990, excess)
        miss = elements(days, states)[:, 4] - de422_elements(days)[:, 4]
        drifts.append(np.polyfit(days, miss, 1)[0])
    return float(f"{trials[1] * drifts[0] / (drifts[0] - drifts[1]):.4e}")


def smoothed(values: Array) -> Array:
    """Apply a Gaussian, and add the smoothed residual back to spare the slow terms."""
    offsets = np.arange(-240, 241) * SAMPLE_YEARS / SMOOTHING_YEARS
    kernel = np.exp(-(offsets**2) / 2)
    kernel /= kernel.sum()
    once = np.convolve(values, kernel, "same")
    return once + np.convolve(values - once, kernel, "same")


def mean_orbit(years: int, excess_speed: float) -> Array:
    """Return the mean `elements` every ROW_YEARS, to three rows beyond ``years``."""
    ends = [sign * (years + MARGIN_YEARS) for sign in (-1, 1)]
    with ProcessPoolExecutor(2) as pool:
        past, future = pool.map(integrate, ends, [excess_speed] * 2)
    days, states = (np.r_[a[:0:-1], b] for a, b in zip(past, future, strict=True))
    last = years // ROW_YEARS + 3
    rows = np.arange(-last, last + 1) * float(ROW_YEARS)
    table = np.stack(
        [
            np.interp(rows, days / erfa.DJY, smoothed(c))
            for c in elements(days, states).T
        ],
        axis=-1,
    )
    table[:, 4] -= erfa.D2PI * MASS_LOSS * rows**2
    return table


def write_pole() -> None:
    """Write the pole that the orbit in the package gives, for the default Earth."""
    count = len(np.load(DATA / "orbit.npy"))
    t = (np.arange(count) - count // 2) * ROW_CENTURIES
    np.save(DATA / "pole.npy", lab.integrate_precession().compute_poles(t)[0][:, :2])


def main() -> None:
    """Write the tables, and say how they were made."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pole-only", action="store_true", help="keep the orbit")
    if not parser.parse_args().pole_only:
        excess = fit_excess_speed()
        np.save(DATA / "orbit.npy", mean_orbit(1_000_000, excess))
        (DATA / "README.txt").write_text(
            PROVENANCE.format(version("rebound"), version("reboundx"), excess)
        )
    write_pole()


if __name__ == "__main__":
    main()
