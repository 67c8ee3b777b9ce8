"""Astropy's IERS table and ERFA's leap seconds are followed when they change."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers
from astropy.utils.masked import Masked

import astroprec as ap
from astroprec.rotation._leap_seconds import leap_seconds_expiry

from ..helpers import UAS, matrix_error_uas

DAY = 55000


@pytest.fixture
def table():
    """Load a copy of the C04 series, and use it once so that all caches are full."""
    with iers.earth_orientation_table.set(iers.IERS_B.open().copy()):
        assert_follows_astropy()
        yield iers.earth_orientation_table.get()


@pytest.fixture
def leap_seconds():
    """Give ERFA's list of leap seconds, and restore it afterwards."""
    assert Time("2020-01-01").tt  # Astropy updates ERFA's list on first use.
    before = erfa.leap_seconds.get()
    yield before
    erfa.leap_seconds.set(before)


def assert_follows_astropy(mjd=DAY):
    time, table = Time(mjd, format="mjd"), iers.earth_orientation_table.get()
    tt, ut1 = (time.tt.jd1, time.tt.jd2), (time.ut1.jd1, time.ut1.jd2)
    x, y, dX, dY = (a.to_value(u.rad) for a in table.pm_xy(time) + table.dcip_xy(time))
    X, Y, _ = erfa.xys06a(*tt)

    time = Time(mjd, format="mjd")
    found = ap.Orientation(time).terrestrial_matrix
    assert matrix_error_uas(found, erfa.c2t06a(*tt, *ut1, x, y)) < 0.01
    observed = ap.Orientation(time, nutation="observed")
    assert abs(observed.cip_x.to_value(u.rad) - (X + dX)) < 0.01 * UAS
    assert abs(observed.cip_y.to_value(u.rad) - (Y + dY)) < 0.01 * UAS


@pytest.mark.parametrize("name", ["UT1_UTC", "PM_x", "PM_y", "dX_2000A", "dY_2000A"])
def test_one_cell_changed_in_place(table, name):
    row = np.searchsorted(table["MJD"].value, DAY)
    table[name][row] += 0.01 * table[name].unit
    assert_follows_astropy()


def test_a_column_replaced_and_the_table_set_again(table):
    table["UT1_UTC"] = table["UT1_UTC"] + 0.2 * u.s
    with iers.earth_orientation_table.set(table):
        assert_follows_astropy()


def test_the_same_numbers_in_another_unit(table):
    table["dX_2000A"] = table["dX_2000A"].value * u.mas
    assert_follows_astropy()


def test_rows_removed(table):
    table.remove_rows(slice(-1000, None))
    last = Time(table["MJD"][-1], format="mjd")
    assert ap.delta_t_uncertainty(last) > 1 * u.ms


def test_a_masked_offset_is_left_out(table):
    row = np.searchsorted(table["MJD"].value, DAY)
    table["dX_2000A"] = Masked(table["dX_2000A"])
    assert_follows_astropy()
    table["dX_2000A"].mask[row] = True

    time = Time(DAY, format="mjd")
    found = ap.Orientation(time, nutation="observed").cip_x - ap.Orientation(time).cip_x
    between = table["dX_2000A"].unmasked[[row - 1, row + 1]].mean()
    assert abs(found - between) < 0.01 * u.uas


def test_the_automatic_table_changed_in_place(monkeypatch):
    monkeypatch.setattr(iers.IERS_Auto, "iers_table", iers.IERS_Auto.open().copy())
    monkeypatch.setattr(iers.earth_orientation_table, "_value", None)
    before = ap.delta_t("J2010")
    iers.IERS_Auto.iers_table["UT1_UTC"] += 0.5 * u.s
    assert u.isclose(ap.delta_t("J2010"), before - 0.5 * u.s, rtol=1e-12)


def test_a_leap_second_added_later(table, leap_seconds):
    erfa.leap_seconds.set(leap_seconds[leap_seconds["year"] < 2017])
    assert_follows_astropy(60000)
    erfa.leap_seconds.update(leap_seconds)
    assert_follows_astropy(60000)


def test_a_leap_second_beyond_the_bundled_list(leap_seconds):
    year = int(erfa.epj(leap_seconds_expiry(), 0)) + 3
    added = [(year, 1, leap_seconds["tai_utc"][-1] + 1)]
    erfa.leap_seconds.update(np.array(added, leap_seconds.dtype))
    tt = ap.as_tt(ap.parse_time(f"{year}-02-01 00:00"))
    seconds = ((tt.jd1 - sum(erfa.cal2jd(year, 2, 1))) + tt.jd2) * erfa.DAYSEC
    assert seconds == pytest.approx(32.184 + erfa.leap_seconds.get()["tai_utc"][-1])
