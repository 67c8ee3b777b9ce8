"""The same transforms, as each program does them."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy import coordinates as coords
from astropy.coordinates.erfa_astrom import ErfaAstromInterpolator, erfa_astrom
from astropy.time import Time
from astropy.utils import iers
from skyfield import api as skyfield
from skyfield import framelib

import astroprec as ap

SITE = coords.EarthLocation.from_geodetic(31.1342, 29.9792, 60)
TWINS = {
    "MeanEquatorial": coords.FK5,
    "MeanEcliptic": coords.BarycentricMeanEcliptic,
    "TrueEcliptic": coords.BarycentricTrueEcliptic,
    "ApparentEquatorial": coords.TETE,
    "ApparentEcliptic": coords.GeocentricTrueEcliptic,
    "CelestialIntermediate": coords.CIRS,
    "Horizontal": coords.AltAz,
    "LocalEquatorial": coords.HADec,
}
_RANDOM = np.random.default_rng(2006)


class Job(NamedTuple):
    """Stars and dates, as plain numbers."""

    rows: int
    ra: np.ndarray
    dec: np.ndarray
    mjd: np.ndarray
    scale: str

    def time(self) -> Time:
        """Return a new Time, with nothing cached on it."""
        return Time(self.mjd, format="mjd", scale=self.scale)


class Contender(NamedTuple):
    """One program's way to do a job."""

    name: str
    prepare: Callable[[Job], Callable[[], Any]]
    directions: Callable[[Any], np.ndarray] = np.asarray  # unit vectors of a result
    sampled: bool = False  # timed on a sample of the rows, as each costs the same


def random_job(
    rows: int, years: tuple[float, float], scale: str, one_time: bool = False
) -> Job:
    """Draw stars from the whole sky and times from ``years``."""
    size = rows if rows > 1 else None
    year = _RANDOM.uniform(*years, None if one_time else size)
    ra, sin_dec = _RANDOM.uniform(0, 2 * np.pi, size), _RANDOM.uniform(-1, 1, size)
    return Job(rows, ra, np.arcsin(sin_dec), erfa.epj2jd(year)[1], scale)


def frame_at(frame: Any, time: Time, **attributes: Any) -> Any:
    """Make any frame at ``time``, from those attributes that it has."""
    attributes |= {"equinox": time, "obstime": time}
    if "pressure" in frame.frame_attributes:
        attributes["location"] = SITE
    return frame(**{k: v for k, v in attributes.items() if k in frame.frame_attributes})


def _prepare_frame(frame: type, job: Job, **attributes: Any) -> Callable[[], Any]:
    time = job.time()
    stars = coords.SkyCoord(job.ra * u.rad, job.dec * u.rad)

    def transform() -> coords.SkyCoord:
        return stars.transform_to(frame_at(frame, time, **attributes))

    return transform


def _directions(result: coords.SkyCoord) -> np.ndarray:
    return result.cartesian.get_xyz(xyz_axis=-1).value


def frame_contender(frame: str, precession: Any = "IAU2006") -> Contender:
    """Return astroprec, through SkyCoord.transform_to."""
    prepare = partial(_prepare_frame, getattr(ap, frame), precession=precession)
    return Contender("astroprec", prepare, _directions)


def _prepare_interpolator(frame: type, job: Job) -> Callable[[], Any]:
    transform = _prepare_frame(frame, job)

    def interpolated() -> coords.SkyCoord:
        with erfa_astrom.set(ErfaAstromInterpolator(300 * u.s)):
            return transform()

    return interpolated


def _prepare_skyfield(job: Job) -> Callable[[], np.ndarray]:
    # Skyfield's apparent places need a JPL kernel, so it does the rotation alone.
    timescale, tt = skyfield.load.timescale(builtin=True), job.time().tt

    def rotate() -> np.ndarray:
        matrix = framelib.ecliptic_frame.rotation_at(timescale.tt_jd(tt.jd1, tt.jd2))
        return np.einsum("ijn,nj->ni", matrix, erfa.s2c(job.ra, job.dec))

    return rotate


def _prepare_erfa(frame: str, job: Job) -> Callable[[], np.ndarray]:
    utc = job.time()
    tt = utc.tt.jd1, utc.tt.jd2
    table = iers.earth_orientation_table.get()
    star = job.ra, job.dec, 0, 0, 0, 0

    def true_ecliptic() -> np.ndarray:
        _, delta_epsilon, obliquity, *_, matrix = erfa.pn06a(*tt)
        matrix = erfa.rx(obliquity + delta_epsilon, matrix)
        return erfa.rxp(matrix, erfa.s2c(job.ra, job.dec))

    def apparent() -> np.ndarray:
        ra, dec, origins = erfa.atci13(*star, *tt)
        return erfa.s2c(ra - origins, dec)

    def horizontal() -> np.ndarray:
        site = SITE.lon.rad, SITE.lat.rad, SITE.height.to_value(u.m)
        pole = (angle.to_value(u.rad) for angle in table.pm_xy(utc))
        dut1 = table.ut1_utc(utc).to_value(u.s)
        azimuth, zenith_distance, *_ = erfa.atco13(
            *star, utc.jd1, utc.jd2, dut1, *site, *pole, 0, 0, 0, 1
        )
        return erfa.s2c(azimuth, np.pi / 2 - zenith_distance)

    by_frame = {
        "TrueEcliptic": true_ecliptic,
        "ApparentEquatorial": apparent,
        "Horizontal": horizontal,
    }
    return by_frame[frame]


def contenders(frame: str) -> list[Contender]:
    """Return astroprec, plain astropy, then the others that can do ``frame``."""
    twin = TWINS[frame]
    if frame == "TrueEcliptic":
        other = Contender("Skyfield", _prepare_skyfield, sampled=True)
    else:
        prepare = partial(_prepare_interpolator, twin)
        other = Contender("interpolator", prepare, _directions)
    return [
        frame_contender(frame),
        Contender("astropy", partial(_prepare_frame, twin), _directions, sampled=True),
        other,
        Contender("pyerfa", partial(_prepare_erfa, frame), sampled=True),
    ]
