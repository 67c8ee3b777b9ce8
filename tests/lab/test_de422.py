"""Needs a 550 MB ephemeris, so it runs only in ``tox -e de422``."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.time import Time
from numpy.testing import assert_allclose

from astroprec import lab

de422 = pytest.importorskip("de422")
Ephemeris = pytest.importorskip("jplephem.ephem").Ephemeris


def test_capitaine_2004_table_3_row_i_b():
    """The paper fitted DE406, which differs from DE422 by tenths of a mas."""
    ephemeris = Ephemeris(de422)
    jd = np.arange(2086295.0, 2816795.0, 10)
    earth, sun = (
        ephemeris.position_and_velocity(body, jd) for body in ("earthmoon", "sun")
    )
    position, velocity = np.subtract(earth, sun)
    time = Time(jd, format="jd", scale="tdb")
    fit = lab.fit_ecliptic(time, position.T * u.km, velocity.T * u.km / u.day)
    assert_allclose(
        fit["P_a"][1:].to_value(u.mas), [4197.2, 193.7, -0.1, 0, 0], atol=0.35
    )
    assert_allclose(
        fit["Q_a"][1:].to_value(u.mas), [-46814.6, 51.3, 0.7, 0, 0], atol=0.35
    )


def test_the_builtin_orbit_in_the_year_minus_2990():
    """The figures that the error budget in the docs quotes."""
    ephemeris = Ephemeris(de422)
    jd = sum(erfa.epj2jd(-2990)) + np.arange(365.0)
    barycentre, moon = (
        np.array(ephemeris.position_and_velocity(body, jd))
        for body in ("earthmoon", "moon")
    )
    place, velocity = (barycentre - moon * ephemeris.earth_share) * 1000 / erfa.DAU
    builtin = erfa.ufunc.epv00(jd, 0)[1]
    aberration = erfa.pm(builtin["v"] - velocity.T).max() / erfa.DC * erfa.DR2AS
    assert aberration == pytest.approx(0.008, abs=0.002)
    assert erfa.sepp(builtin["p"], place.T).max() * erfa.DR2AS == pytest.approx(
        94, abs=5
    )
