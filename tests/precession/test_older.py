"""The older models, against Swiss Ephemeris and astropy."""

import ctypes

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK4NoETerms, SkyCoord
from numpy.polynomial import polynomial

import astroprec as ap

from ..helpers import (
    BIAS,
    at_centuries,
    distance_uas,
    epochs,
    matrix_error_uas,
    random_stars,
)


def from_j2000(name, time):
    return ap.get_precession(name).matrix(time) @ BIAS.T


def test_newcomb_is_astropys_fk4_precession():
    stars, j2000 = random_stars(20), epochs(2000)
    start = SkyCoord(FK4NoETerms(stars.data, equinox=j2000))
    for time in epochs([1000, 1875, 1950, 3000]):
        expected = start.transform_to(FK4NoETerms(equinox=time))
        found = erfa.rxp(from_j2000("Newcomb", time), stars.cartesian.xyz.value.T)
        assert distance_uas(found, expected) < 1


@pytest.fixture
def swiss():
    """Return Swiss Ephemeris's matrix and obliquity, from its C library."""
    swisseph = pytest.importorskip("swisseph")
    library = ctypes.CDLL(swisseph.__file__)
    if not hasattr(library, "swi_precess"):
        pytest.skip("this build of Swiss Ephemeris hides its precession")
    library.swi_epsiln.restype = ctypes.c_double

    def axes(name, jd):
        number = getattr(swisseph, f"MOD_PREC_{name[:-4].upper()}_{name[-4:]}")
        library.swe_set_astro_models(f"0,{number},{number}".encode(), 0)
        columns = np.eye(3)
        for column in columns:
            library.swi_precess(
                ctypes.c_void_p(column.ctypes.data), ctypes.c_double(jd), 0, -1
            )
        return columns.T, library.swi_epsiln(ctypes.c_double(jd), 0)

    yield axes
    library.swe_set_astro_models(b"0,0,0", 0)


@pytest.mark.parametrize(
    ("name", "years", "days_ahead", "mas"),
    [
        # Swiss Ephemeris is half a day ahead, and has two misprints worth 0.1 mas.
        ("Owen1990", (-17_999, 21_999), 0.5, 0.2),
        ("Laskar1986", (-8000, 12_000), 0, 0.01),
        # Its version of Simon1994 has Laskar's higher powers, and a wrong sign in t**5.
        ("Simon1994", (1500, 2500), 0, 0.2),
    ],
)
def test_against_swiss_ephemeris(swiss, name, years, days_ahead, mas):
    for time in epochs(np.linspace(*years, 40)):
        matrix, obliquity = swiss(name, time.jd)
        time += days_ahead * u.day
        assert matrix_error_uas(from_j2000(name, time), matrix) < 1000 * mas
        found = ap.get_precession(name).angles(time).epsilon_a
        assert abs(found - obliquity * u.rad) < mas * u.mas


def test_laskars_ecliptic_is_that_of_his_own_series():
    """As ELP 2000-82B quotes it, to the fifth power of millennia."""
    p = [0, 0.10180391e-3, 0.47020439e-4, -0.5417367e-6, -0.2507948e-7, 0.463486e-9]
    q = [0, -0.113469002e-2, 0.12372674e-4, 0.1265417e-5, -0.1371808e-7, -0.320334e-9]
    t = np.linspace(-1, 1, 9)
    angles = ap.get_precession("Laskar1986").angles(at_centuries(10 * t))
    for terms, found in ((p, angles.P_a), (q, angles.Q_a)):
        expected = polynomial.polyval(t, terms) * 2 * np.cos(angles.pi_a / 2) * u.rad
        assert np.abs(found - expected).max() < 0.01 * u.mas


def test_owens_intervals_join():
    for join in (-120, -40, 40, 120):
        poles = ap.get_precession("Owen1990").poles(
            at_centuries(join + np.arange(-3.5, 4) * 1e-5)
        )
        assert np.abs(np.diff(poles, 3, axis=1)).max() < 1e-11
