import astropy.units as u
import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers
from numpy.testing import assert_allclose
from skyfield.api import load

import astroprec as ap

from ..helpers import epochs


def seconds(years):
    return ap.delta_t(epochs(years)).to_value(u.s)


@pytest.mark.parametrize(
    ("first", "last", "limit"),
    [
        (-200_000, -1520, 1e-3),
        (-1520, 1959, 2e-3),
        (1974, 1990, 1e-2),  # The C04 series here, and Bulletin A there
        (1990, 2020, 1e-3),
        (2800, 200_000, 1e-3),
    ],
)
def test_equals_skyfield(first, last, limit):
    time = epochs(np.linspace(first, last, 3001))
    expected = load.timescale(builtin=True).tt_jd(time.jd1, time.jd2).delta_t
    assert_allclose(ap.delta_t(time).to_value(u.s), expected, rtol=0, atol=limit)


@pytest.mark.parametrize("table", [None, iers.IERS_B.open()], ids=["default", "IERS-B"])
def test_equals_astropy_inside_its_table(table):
    time = Time(np.linspace(41700, 60500, 999), format="mjd")
    with iers.earth_orientation_table.set(table):
        expected = (time.tt.jd1 - time.ut1.jd1 + (time.tt.jd2 - time.ut1.jd2)) * 86400
        assert_allclose(ap.delta_t(time).value, expected, rtol=0, atol=1e-9)


def test_follows_a_shorter_table():
    with iers.earth_orientation_table.set(iers.IERS_B.open()[:10000]):
        # It ends in 1989. The leap seconds since then still hold UT1 near UTC.
        assert 0.1 < abs(seconds(2020) - 69.36) < 0.9
    assert seconds(2020) == pytest.approx(69.36, abs=0.01)


def test_has_no_jumps():
    table_end = Time(iers.earth_orientation_table.get()["MJD"][-1], format="mjd").jd
    joins = np.r_[
        np.arange(-1600, 2900), 2000 + (table_end + 69.184 / 86400 - 2451545) / 365.25
    ]
    assert np.abs(seconds(joins + 1e-7) - seconds(joins - 1e-7)).max() < 1e-5
    daily = np.diff(seconds(np.arange(1955, 2040, 1 / 365.25)))
    assert np.abs(daily).max() < 0.005


@pytest.mark.parametrize("year", [-150_000, -2500, 1961, 2010, 2500])
def test_is_the_same_on_either_scale(year):
    tt = epochs(year)
    lag = ap.delta_t(tt)
    ut1 = Time(tt.jd1, tt.jd2 - lag.to_value(u.day), format="jd", scale="ut1")
    assert abs(ap.delta_t(ut1) - lag) < 1e-7 * u.s


def test_shapes():
    assert ap.delta_t("J2000").isscalar
    assert ap.delta_t(epochs([])).shape == (0,)
    time = epochs(np.ma.array([2000.0, 0.0], mask=[False, True]))
    assert ap.delta_t(time).mask.tolist() == [False, True]


def test_uncertainty():
    """The figures of NASA's eclipse pages."""
    years, expected = np.transpose(
        [(-4000, 16291), (-1000, 636), (0, 265), (1500, 20), (1900, 0.1), (3000, 1885)]
    )
    assert_allclose(ap.delta_t_uncertainty(epochs(years)).value, expected, rtol=0.04)
    assert ap.delta_t_uncertainty("2010-01-01") < 1 * u.ms
    years = np.geomspace(1, 5e5, 20000)
    for sign in (-1, 1):
        assert (
            np.abs(
                np.diff(
                    np.log(
                        ap.delta_t_uncertainty(epochs(2000 + sign * (years + 40))).value
                    )
                )
            ).max()
            < 0.01
        )
