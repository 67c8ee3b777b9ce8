"""The sub-daily terms, against the test values of the IERS's own routines."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import GCRS, CartesianDifferential, CartesianRepresentation
from astropy.time import Time
from astropy.utils import iers
from scipy.interpolate import BarycentricInterpolator

import astroprec as ap
from astroprec.rotation._tides import tides

from ..helpers import UAS, matrix_error_uas


def terms(mjd, table):
    """Return x and y in µas and UT1 in µs. The routines take TT to be UT1."""
    date = np.array(erfa.DJM0), np.array(float(mjd))
    return tides(date, date, False, (table,))[0] / [UAS, UAS, 1e-6]


def test_ocean_tides_are_those_of_ortho_eop():
    x, y, ut1 = terms(47100, "ocean_tides.txt")
    # That routine has another form of the same model.
    assert (x, y) == pytest.approx((-162.8386373, 117.7907526), abs=0.5)
    assert ut1 == pytest.approx(-23.3909237, abs=0.03)


def test_libration_is_that_of_pmsdnut2():
    x, y, _ = terms(54335, "libration.txt")
    assert (x, y) == pytest.approx((24.8314424, -14.0924069), abs=1e-5)


@pytest.mark.parametrize(("mjd", "ut1"), [(44239.1, 2.4411438), (55227.4, -2.6557058)])
def test_libration_is_that_of_utlibr(mjd, ut1):
    assert terms(mjd, "libration.txt")[2] == pytest.approx(ut1, abs=1e-5)


def test_both_are_added_to_stated_values():
    time = Time(47100, format="mjd", scale="tt")
    eop = ap.EOP(xp=0.1 * u.arcsec, yp=0, tides=True)
    earth = ap.Orientation(time, delta_t=0, eop=eop)
    x, y, ut1 = terms(47100, "ocean_tides.txt") + terms(47100, "libration.txt")
    assert u.isclose(earth.xp, 0.1 * u.arcsec + x * u.uas, rtol=0, atol=1e-5 * u.uas)
    assert u.isclose(earth.yp, y * u.uas, rtol=0, atol=1e-5 * u.uas)
    angle = erfa.era00(time.jd1, time.jd2 + ut1 / 864e8) * u.rad
    assert abs(earth.earth_rotation_angle - angle) < 0.01 * u.uas


@pytest.mark.parametrize("mjd", [50000.3, 57753.7, 57754.2, 60000.0])
def test_the_table_is_read_by_lagranges_cubics(mjd):
    table, time = iers.IERS_B.open(), Time(mjd, format="mjd")
    rows = table[np.abs(table["MJD"].value - np.floor(mjd) - 0.5) < 2]

    def cubic(values):
        return BarycentricInterpolator(rows["MJD"].value, values)(mjd)

    def leap_seconds(mjd):
        return erfa.dat(*erfa.jd2cal(erfa.DJM0, mjd))

    x, y, dX, dY = (
        cubic(rows[name].to_value(u.rad)) * u.rad
        for name in ("PM_x", "PM_y", "dX_2000A", "dY_2000A")
    )
    ut1_tai = cubic(rows["UT1_UTC"].value - leap_seconds(rows["MJD"].value))
    ut1_utc = (ut1_tai + leap_seconds(mjd)) * u.s
    stated = ap.EOP(ut1_utc=ut1_utc, xp=x, yp=y, dx=dX, dy=dY, tides=True)
    expected = ap.Orientation(time, eop=stated)
    with iers.earth_orientation_table.set(table):
        for nutation in ("IAU2006", "observed"):
            found = ap.Orientation(time, nutation=nutation, eop="IERS2010")
            assert abs(found.ut1_utc - expected.ut1_utc) < 1 * u.ns
            for name in ("xp", "yp", "cip_x", "cip_y", "delta_psi", "delta_epsilon"):
                difference = getattr(found, name) - getattr(expected, name)
                assert abs(difference) < 0.01 * u.uas


def test_many_times_give_what_each_does():
    time = Time(59000, np.random.default_rng(1).uniform(0, 20, 400), format="mjd")
    together = ap.Orientation(time, eop="IERS2010").terrestrial_matrix
    with ap.use_interpolation.set(False):
        alone = ap.Orientation(time, eop="IERS2010").terrestrial_matrix
    assert matrix_error_uas(together, alone) < 0.01


@pytest.mark.parametrize(
    "eop", ["IERS2010", ap.EOP(xp=0, tides=True), ap.EOP(dpsi=50 * u.mas, ut1_utc=0)]
)
def test_a_velocity_is_the_change_of_the_position(eop):
    time = Time(59000, np.linspace(0.1, 0.9, 9), format="mjd", scale="tt")
    place = np.array([30_000.0, -20_000, 20_000]) * u.km
    still = CartesianRepresentation(
        place, differentials=CartesianDifferential([0, 0, 0] * u.m / u.s)
    )
    state = GCRS(still, obstime=time).transform_to(
        ap.Terrestrial(obstime=time, eop=eop)
    )
    weights = {-3: -1, -2: 9, -1: -45, 1: 45, 2: -9, 3: 1}
    expected = sum(
        weight
        * ap.Orientation(time + 100 * n * u.s, eop=eop).terrestrial_matrix
        @ place
        for n, weight in weights.items()
    ) / (6000 * u.s)
    # The tides' rates are worth some 20 µm/s here.
    assert np.abs(state.velocity.d_xyz.T - expected).max() < 0.05 * u.um / u.s


@pytest.mark.parametrize("date", ["1961-01-01", "1970-01-01", "2035-01-01"])
def test_iers2010_warns_outside_the_table(date):
    with pytest.warns(ap.ValidityWarning, match="IERS"):
        ap.Orientation(date, eop="IERS2010")


@pytest.mark.parametrize("kind", ["mean", "apparent"])
def test_sidereal_time_warns_too(kind):
    with pytest.warns(ap.ValidityWarning, match="IERS table covers"):
        ap.sidereal_time("2035-01-01", kind, eop="IERS2010")


@pytest.mark.parametrize("models", [{"precession": "LC"}, {"nutation": "IAU2000A"}])
@pytest.mark.parametrize("make", [ap.Terrestrial, ap.ModelAstrom])
def test_iers2010_needs_iau2006(make, models):
    with pytest.raises(ValueError, match=r"IERS2010.*EOP\(tides=True\)"):
        make(eop="IERS2010", **models)
