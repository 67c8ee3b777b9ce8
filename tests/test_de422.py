"""Needs a 550 MB ephemeris, so it runs only in ``tox -e de422``, as CI does."""

import importlib
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.time import Time
from numpy.testing import assert_allclose

import astroprec as ap
from astroprec import lab

from .helpers import distance_uas

de422 = pytest.importorskip("de422")
Ephemeris = pytest.importorskip("jplephem.ephem").Ephemeris


def heliocentric(body, jd):
    """Return places and velocities in km and days, of shape (2, date, 3)."""
    states = (
        Ephemeris(de422).position_and_velocity(each, jd) for each in (body, "sun")
    )
    return np.subtract(*states).swapaxes(1, 2)


def test_capitaine_2004_table_3_row_i_b():
    """The paper fitted DE406, which differs from DE422 by tenths of a mas."""
    jd = np.arange(2086295.0, 2816795.0, 10)
    position, velocity = heliocentric("earthmoon", jd)
    time = Time(jd, format="jd", scale="tdb")
    fit = lab.fit_ecliptic(time, position * u.km, velocity * u.km / u.day)
    assert_allclose(
        fit["P_a"][1:].to_value(u.mas), [4197.2, 193.7, -0.1, 0, 0], atol=0.35
    )
    assert_allclose(
        fit["Q_a"][1:].to_value(u.mas), [-46814.6, 51.3, 0.7, 0, 0], atol=0.35
    )


@pytest.mark.filterwarnings("ignore:astroprec does not include the terms of VSOP87")
@pytest.mark.parametrize("theory", ["VSOP2013", "VSOP87"])
def test_with_the_periodic_terms_removed(theory):
    jd = np.arange(2086295.0, 2816795.0, 250)
    position, velocity = heliocentric("earthmoon", jd)
    time = Time(jd, format="jd", scale="tdb")
    fit = lab.fit_ecliptic(
        time, position * u.km, velocity * u.km / u.day, periodic=theory
    )
    printed = ap.get_precession("LC").coefficients
    for name in ("P_a", "Q_a"):
        assert np.abs(fit[name] - printed[name])[1:4].max() < 30 * u.uas
    assert fit.meta["rms"] < 60 * u.uas


@pytest.fixture(scope="module")
def generator():
    pytest.importorskip("reboundx")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(Path(__file__).parents[1] / "tools")
        yield importlib.import_module("integrate_orbit")


def test_a_short_integration_gives_the_shipped_orbit(generator):
    found = generator.mean_orbit(8000, generator.fit_excess_speed())
    shipped = np.load(generator.DATA / "orbit.npy")
    spare = (len(shipped) - len(found)) // 2
    assert np.abs(found - shipped[spare:-spare]).max() < 0.01 * erfa.DAS2R
    assert sum(path.stat().st_size for path in generator.DATA.iterdir()) < 1e6


def test_the_ecliptic_is_de422s():
    for year in range(-2899, 2900, 223):
        jd = sum(erfa.epj2jd(year)) + np.arange(-36500, 36501, 20.0)
        place, velocity = heliocentric("earthmoon", jd)
        ours = ap.get_precession("Integrated").poles(Time(jd, format="jd", scale="tt"))[
            1
        ]
        weights = np.hanning(len(jd))
        miss = weights @ (erfa.pn(np.cross(place, velocity))[1] - ours) / weights.sum()
        assert erfa.pm(miss) < 0.2 * erfa.DAS2R


def test_the_sun_and_aberration_are_de422s():
    time = Time(np.random.default_rng(4).uniform(-2999, 2999, 20_000), format="jyear")
    state = heliocentric("earthmoon", time.jd)
    moon = np.array(Ephemeris(de422).position_and_velocity("moon", time.jd)).swapaxes(
        1, 2
    )
    place, velocity = (state - moon * Ephemeris(de422).earth_share) * 1000 / erfa.DAU
    apparent = erfa.pn(erfa.pn(-place)[1] + velocity / erfa.DC)[1]
    expected = erfa.rxp(ap.Orientation(time, "Integrated").true_matrix, apparent)
    assert (
        distance_uas(ap.get_body("sun", time, precession="Integrated"), expected) < 60e6
    )
