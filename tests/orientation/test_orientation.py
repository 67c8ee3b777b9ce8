import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers
from numpy.testing import assert_allclose
from skyfield.api import load

import astroprec as ap

from ..helpers import GIZA, PRECESSIONS, UAS, epochs, matrix_error_uas

TIME = Time(np.r_[np.linspace(41700.3, 60500.7, 50), 57753.99999], format="mjd")
TT, UT1 = (TIME.tt.jd1, TIME.tt.jd2), (TIME.ut1.jd1, TIME.ut1.jd2)


def apart_uas(angle, radians):
    return np.abs(erfa.anpm(angle.to_value(u.rad) - radians)).max() / UAS


def test_equals_erfa():
    earth = ap.Orientation(TIME)
    pole = (x.to_value(u.rad) for x in iers.earth_orientation_table.get().pm_xy(TIME))
    for found, expected in [
        (earth.mean_matrix, erfa.pmat06(*TT)),
        (earth.true_matrix, erfa.pnm06a(*TT)),
        (earth.intermediate_matrix, erfa.c2i06a(*TT)),
        (earth.terrestrial_matrix, erfa.c2t06a(*TT, *UT1, *pole)),
    ]:
        assert matrix_error_uas(found, expected) < 0.02
    for found, expected in [
        *zip(
            (earth.cip_x, earth.cip_y, earth.cio_locator), erfa.xys06a(*TT), strict=True
        ),
        *zip((earth.delta_psi, earth.delta_epsilon), erfa.nut06a(*TT), strict=True),
        (earth.mean_obliquity, erfa.obl06(*TT)),
        (earth.equation_of_origins, erfa.eo06a(*TT)),
        (earth.earth_rotation_angle, erfa.era00(*UT1)),
    ]:
        assert apart_uas(found, expected) < 0.02


@pytest.mark.parametrize(
    ("kind", "precession", "nutation", "routine", "limit"),
    [
        ("mean", "IAU2006", "IAU2006", erfa.gmst06, 0.02),
        ("apparent", "IAU2006", "IAU2006", erfa.gst06a, 0.02),
        ("apparent", "IAU2006", "none", erfa.gmst06, 0.02),
        ("mean", "IAU2000", "IAU2000A", erfa.gmst00, 0.02),
        # The CIO of P04 is integrated, not taken from ERFA.
        ("mean", ap.P04(), "IAU2006", erfa.gmst06, 1),
        ("apparent", ap.P04(), "IAU2006", erfa.gst06a, 1),
    ],
)
def test_sidereal_time_equals_erfa(kind, precession, nutation, routine, limit):
    found = ap.sidereal_time(TIME, kind, precession=precession, nutation=nutation)
    assert apart_uas(found, routine(*UT1, *TT)) < limit


def test_iau_2000_cio():
    found = ap.Orientation(TIME, "IAU2000", "IAU2000A").intermediate_matrix
    assert matrix_error_uas(found, erfa.c2i00a(*TT)) < 0.02


def test_iau_1976_sidereal_time_is_gmst82_plus_the_frame_bias():
    found = ap.sidereal_time(TIME, "mean", precession="IAU1976")
    assert apart_uas(found - 14.6 * u.mas, erfa.gmst82(*UT1)) < 1000


@pytest.mark.parametrize("model", ["Vondrak2011", "Vondrak2010"])
def test_long_term_sidereal_time(model):
    time, lag = epochs([500, -2500, -10000]), 1 * u.hour
    found = ap.sidereal_time(time, "mean", precession=model, delta_t=lag)
    era = erfa.era00(time.jd1, time.jd2 - 1 / 24)
    expected = np.array([-68870.84, -204851.42, -538956.67]) * erfa.DAS2R
    assert apart_uas(found, era + expected) < 50_000


@pytest.mark.parametrize("model", PRECESSIONS, ids=str)
def test_the_cio_does_not_turn_about_the_pole(model):
    """Its defining property, but for 3.9 mas a century that nutation adds."""
    years = np.linspace(model.years[0] + 1, model.years[1] - 1, 41)
    if model in ("IAU2006", "IAU2000", "IAU76FK5"):
        years = np.linspace(1900, 2100, 41)  # ERFA's polynomials are truncated
    before, after = (
        ap.Orientation(epochs(years + step), model, "none").intermediate_matrix
        for step in (-0.05, 0.05)
    )
    turn = erfa.rm2v(after @ before.swapaxes(-1, -2))[:, 2]
    assert_allclose(turn / UAS, -3.874, atol=0.1)


@pytest.mark.parametrize("kind", ["mean", "apparent"])
def test_agrees_with_skyfield(kind):
    # Skyfield has the IAU 2006 polynomial and the unadjusted IAU 2000A nutation.
    time = epochs(np.linspace(1800, 2200, 41))
    theirs = load.timescale(builtin=True).tt_jd(time.jd1, time.jd2)
    expected = (theirs.gmst if kind == "mean" else theirs.gast) * np.pi / 12
    found = ap.sidereal_time(
        time, kind, nutation="IAU2000A", delta_t=theirs.delta_t * u.s
    )
    assert apart_uas(found, expected) < 20


def test_longitude():
    expected = erfa.gmst06(*UT1, *TT) + GIZA.lon.rad
    for longitude in (GIZA, GIZA.lon, "31.1342d"):
        assert apart_uas(ap.sidereal_time(TIME, "mean", longitude), expected) < 0.02
    assert ap.sidereal_time(TIME, "mean", [[0], [1]] * u.deg).shape == (2, len(TIME))


def test_masked_time():
    time = TIME[:3].copy()
    time[1] = np.ma.masked
    assert ap.sidereal_time(time, "apparent").mask.tolist() == [False, True, False]
    assert ap.Orientation(time).terrestrial_matrix.mask[:, 0, 0].tolist() == [
        False,
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"kind": "true"}, "Unknown kind 'true'.*mean, apparent"),
        ({"longitude": 31.1}, "longitude must be"),
        ({"longitude": "east"}, "longitude='east'"),
        ({"delta_t": 3 * u.deg}, "delta_t must be"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        ap.sidereal_time(TIME, **{"kind": "mean"} | arguments)
