"""IAU 2006 with the IERS's offsets."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers

import astroprec as ap
from astroprec.rotation._iers_files import bundled_c04, bundled_finals, columns_of

from ..helpers import (
    FRAMES,
    UAS,
    directions,
    distance_uas,
    make_frame,
    matrix_error_uas,
    random_stars,
)

TABLE = iers.IERS_Auto.read(iers.IERS_A_FILE)
LAST_OBSERVED = TABLE["MJD"][TABLE["NutFlag"] == "P"][0].value - 1


def expected_pole(time, table=TABLE):
    X, Y, _ = erfa.xys06a(time.tt.jd1, time.tt.jd2)
    dX, dY = (offset.to_value(u.rad) for offset in table.dcip_xy(time))
    return X + dX, Y + dY


def assert_pole(time, table=TABLE):
    earth, (X, Y) = (
        ap.Orientation(time, nutation="observed"),
        expected_pole(time, table),
    )
    expected = erfa.c2ixys(X, Y, erfa.s06(time.tt.jd1, time.tt.jd2, X, Y))
    assert matrix_error_uas(earth.intermediate_matrix, expected) < 0.01
    assert np.abs(earth.cip_x.to_value(u.rad) - X).max() < 0.01 * UAS


@pytest.mark.parametrize(
    "mjd", [np.arange(45700, 60000, 7), np.linspace(58000, 58040, 3000), 55000.25]
)
def test_the_pole_is_erfas_plus_the_tables(mjd):
    assert_pole(Time(mjd, format="mjd"))


def test_the_angles_and_the_equinox_go_with_that_pole():
    time = Time(np.linspace(45800, 60000, 300), format="mjd")
    tt = time.tt.jd1, time.tt.jd2
    delta_psi, delta_epsilon = (
        angle.to_value(u.rad) for angle in ap.get_nutation("observed").angles(time)
    )
    *_, true = erfa.pn06(*tt, delta_psi, delta_epsilon)
    assert (
        np.abs(np.subtract(erfa.bpn2xy(true), expected_pole(time))).max() < 0.01 * UAS
    )

    earth = ap.Orientation(time, nutation="observed")
    assert matrix_error_uas(earth.true_matrix, true) < 0.01
    assert np.abs(earth.delta_psi.to_value(u.rad) - delta_psi).max() < 0.001 * UAS

    stars = random_stars(300)
    found = stars.transform_to(ap.TrueEcliptic(equinox=time, nutation="observed"))
    ecliptic = erfa.rx(erfa.obl06(*tt) + delta_epsilon, true)
    assert distance_uas(found, erfa.rxp(ecliptic, directions(stars))) < 0.01


def test_follows_the_table_that_is_loaded():
    time, table = Time("2010-03-04"), iers.IERS_B.open().copy()
    assert_pole(time)
    table["dX_2000A"] += 5 * u.mas
    with iers.earth_orientation_table.set(table):
        assert_pole(time, table)


@pytest.mark.parametrize(
    "frame_class", [f for f in FRAMES if "nutation" in f.frame_attributes]
)
def test_in_every_frame(frame_class):
    stars, time = random_stars(40), Time("2022-02-02")
    observed, plain = (
        stars.transform_to(make_frame(frame_class, time, nutation=name))
        for name in ("observed", "IAU2006")
    )
    size = np.hypot(*TABLE.dcip_xy(time)).to_value(u.uas)
    assert 0.5 * size < distance_uas(observed, plain) < 2.6 * size


def test_outside_the_observations_and_the_forecast_it_is_iau2006():
    time = Time([40000, 45000, LAST_OBSERVED + 3654, 99000], format="mjd", scale="tt")
    with pytest.warns(ap.ValidityWarning, match="IAU 2006 is used without"):
        found = ap.Orientation(time, nutation="observed").true_matrix
    assert matrix_error_uas(found, erfa.pnm06a(time.jd1, time.jd2)) < 0.001


def test_another_precession_is_an_error():
    for call in (
        lambda: ap.Orientation("J2020", "LC", "observed"),
        lambda: ap.TrueEcliptic(precession="Vondrak2011", nutation="observed"),
        lambda: ap.sidereal_time("J2020", "apparent", 0, "LC", "observed"),
        lambda: ap.lab.compare("LC+observed", "J2020"),
    ):
        with pytest.raises(ValueError, match="needs precession='IAU2006'"):
            call()


def test_the_files_are_read_as_astropy_reads_them():
    for ours, table in ((bundled_c04(), iers.IERS_B.open()), (bundled_finals(), TABLE)):
        np.testing.assert_allclose(ours, columns_of(table), rtol=1e-14)
