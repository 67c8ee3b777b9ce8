import astropy.units as u
import erfa
import numpy as np
import pytest
from numpy.testing import assert_allclose

import astroprec as ap

from ..helpers import UAS, at_centuries

# Every five days, so that the fortnightly terms are not aliased.
T = np.linspace(-0.5, 0.5, 7001)
TIME = at_centuries(T)
NODE = erfa.faom03(T)
MOON = 2 * erfa.faf03(T) + 2 * NODE
SUN = MOON - 2 * erfa.fad03(T)


def microarcseconds(name):
    return u.Quantity(ap.get_nutation(name).angles(TIME)).to_value(u.uas)


@pytest.mark.parametrize(
    ("name", "routine"),
    [
        ("IAU2006", erfa.nut06a),
        ("IAU2000A", erfa.nut00a),
        ("IAU2000B", erfa.nut00b),
        ("IAU1980", erfa.nut80),
        ("none", lambda *date: np.zeros((2, len(T)))),
    ],
)
def test_equals_erfa(name, routine):
    expected = np.array(routine(TIME.jd1, TIME.jd2)) / UAS
    with ap.use_interpolation.set(False):
        assert_allclose(microarcseconds(name), expected, rtol=0, atol=1e-6)
    assert_allclose(microarcseconds(name), expected, rtol=0, atol=0.01)  # the kernel


def test_iau_2006_adjustments():
    """Capitaine et al. (2005) Eqs. 26 and 27, which are Escapa et al. Eqs. 3 and 4."""
    longitude, obliquity = microarcseconds("IAU2006") - microarcseconds("IAU2000A")
    sines = np.sin([NODE, SUN, MOON, 2 * NODE])
    fitted = np.linalg.lstsq(np.r_[sines[:2], T * sines].T, longitude, rcond=None)[0]
    assert_allclose(fitted, [-8.1, -0.6, 47.8, 3.7, 0.6, -0.6], atol=0.05)
    cosines = np.cos([NODE, SUN, MOON, 2 * NODE])
    fitted = np.linalg.lstsq((T * cosines).T, obliquity, rcond=None)[0][:2]
    assert_allclose(fitted, [-25.6, -1.6], atol=0.05)


def test_escapa_eqs_15_and_16_are_added_to_iau_2006():
    longitude, obliquity = microarcseconds("Escapa") - microarcseconds("IAU2006")
    eq_15 = -7.5 * np.sin(NODE) + 0.5 * np.sin(SUN) - 8.1 * T * np.sin(NODE)
    eq_16 = -1.4 * np.cos(NODE) - 0.5 * np.cos(erfa.falp03(T))
    assert_allclose(longitude, eq_15 + eq_16, atol=1e-6)
    assert_allclose(obliquity, 0.8 * np.cos(NODE) - 0.8 * np.sin(NODE), atol=1e-6)


@pytest.mark.parametrize("name", ["IAU1980", "IAU2000B", "IAU2000A", "Escapa"])
def test_each_beats_no_nutation_throughout_its_years(name):
    first, last = ap.get_nutation(name).years
    years = np.r_[
        np.linspace(first, first + 19, 200), np.linspace(last - 19, last, 200)
    ]
    time = at_centuries((years - 2000) / 100)
    found = u.Quantity(ap.get_nutation(name).angles(time)).to_value(u.rad)
    miss = (found - erfa.nut06a(time.jd1, time.jd2)) * [[0.4], [1]]
    assert np.hypot(*miss).max() < 1.4 * erfa.DAS2R


def test_years():
    ap.get_nutation("IAU2006").angles(["J-13000", "J17000"])
    with pytest.warns(ap.ValidityWarning, match="IAU2000B.*-4000 to 8000.*'IAU2006'"):
        ap.get_nutation("IAU2000B").angles("J8001")
    with pytest.warns(ap.ValidityWarning, match="IAU2006.*-13000 to 17000"):
        ap.get_nutation("IAU2006").angles("J-13001")
