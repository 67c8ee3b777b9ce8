"""The fast sums of series, held to ERFA."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import SkyCoord

import astroprec as ap
from astroprec.ephemeris._epv00 import earth_and_sun
from astroprec.nutation._iau2000a import nut00a, nut06a
from astroprec.orientation._s06 import s06
from astroprec.timescales import tdb_minus_tt

from ..helpers import (
    FRAMES,
    UAS,
    directions,
    distance_uas,
    epochs,
    make_frame,
    random_stars,
)

YEARS = np.random.default_rng(15).uniform(1000, 3000, 1500)
DATE = erfa.epj2jd(YEARS)
DATE = np.broadcast_arrays(*DATE)


@pytest.mark.parametrize(
    ("ours", "erfas"), [(nut00a, erfa.nut00a), (nut06a, erfa.nut06a)]
)
def test_nutation(ours, erfas):
    assert 0 < np.abs(np.subtract(ours(*DATE), erfas(*DATE))).max() < 0.005 * UAS


def test_cio_locator():
    assert np.abs(s06(*DATE, 0.1, 0.2) - erfa.s06(*DATE, 0.1, 0.2)).max() < 0.005 * UAS


def test_tdb():
    assert np.abs(tdb_minus_tt(*DATE) - erfa.dtdb(*DATE, 0, 0, 0, 0)).max() < 1e-11


def test_the_earths_orbit():
    own, total, _ = erfa.ufunc.epv00(
        DATE[0], DATE[1] + tdb_minus_tt(*DATE) / erfa.DAYSEC
    )
    (place, velocity), (sun, sun_velocity) = np.swapaxes(
        earth_and_sun(*DATE, False), 1, 2
    )
    assert np.abs([place - own["p"], place + sun - total["p"]]).max() < 2e-11
    assert np.abs(velocity + sun_velocity - total["v"]).max() / erfa.DC < 0.001 * UAS


@pytest.mark.parametrize("frame_class", FRAMES)
def test_scattered_dates_in_every_frame(frame_class):
    stars, frame = (
        random_stars(len(YEARS), moving=True),
        make_frame(frame_class, epochs(YEARS)),
    )
    found = stars.transform_to(frame)
    with ap.use_interpolation.set(False):
        expected = stars.transform_to(frame)
    assert distance_uas(found, expected) < 0.01
    ours, erfas = (each.data.differentials["s"].d_lat for each in (found, expected))
    assert np.abs(ours - erfas).max() < 0.1 * u.mas / u.yr
    for threads in (1, 5):
        with ap.max_threads.set(threads):
            assert distance_uas(found, stars.transform_to(frame)) == 0


def test_the_moon_and_stars_beside_the_sun():
    time = epochs(YEARS[:300])
    frame = ap.ApparentEquatorial(obstime=time)
    moon, sun = ap.get_body("moon", time).icrs, ap.get_body("sun", time)
    beside = frame.realize_frame(SkyCoord(sun.ra, sun.dec + 0.3 * u.deg).data)
    for body in (moon, SkyCoord(beside).icrs):
        found = body.transform_to(frame)
        with ap.use_interpolation.set(False):
            assert distance_uas(found, body.transform_to(frame)) < 0.01


def test_few_dates_or_the_switch_mean_erfa_itself():
    few = DATE[0][:5], DATE[1][:5]
    assert np.array_equal(nut06a(*few), erfa.nut06a(*few))
    with ap.use_interpolation.set(False):
        assert np.array_equal(nut06a(*DATE), erfa.nut06a(*DATE))


@pytest.mark.parametrize("frame_class", [ap.MeanEquatorial, ap.MeanEcliptic])
@pytest.mark.parametrize("name", ["Vondrak2011", "Vondrak2010", "Integrated"])
def test_the_long_term_models_tables(name, frame_class):
    # Every year where the error is largest, and a sample of the model's whole span
    first, last = ap.get_precession(name).years
    years = np.r_[0:4001, np.linspace(first, last, 9973)]
    frame = frame_class(equinox=epochs(years), precession=name)
    axes = SkyCoord([[0], [90], [0]], [[0], [0], [90]], unit="deg")
    found = directions(axes.transform_to(frame))
    with ap.use_interpolation.set(False):
        expected = directions(axes.transform_to(frame))
    # A turn by an angle moves the three axes by sqrt(2) times that, in quadrature.
    turn = np.sqrt(((found - expected) ** 2).sum(axis=(0, 2)) / 2) / UAS

    # Where Integrated leaves IAU 2006, it is itself uncertain by an arcsecond.
    from_j2000 = np.abs(years - 2000)
    in_join = (name == "Integrated") & (from_j2000 >= 1000) & (from_j2000 <= 1600)
    assert (turn < np.where(in_join, 7, 0.01)).all()
