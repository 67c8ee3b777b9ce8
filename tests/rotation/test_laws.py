"""No hidden inputs; and one instant, one Earth. Over all eras, scales and tables."""

import time as clock
from contextlib import contextmanager
from functools import cache

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers
from hypothesis import given, settings
from hypothesis import strategies as st

import astroprec as ap
from astroprec.rotation import leap_seconds_expiry

from ..helpers import UAS, matrix_error_uas, run_python

pytestmark = pytest.mark.filterwarnings(
    "ignore::erfa.ErfaWarning", "ignore::astroprec.ValidityWarning"
)
SCALES = ["utc", "ut1", "tt", "tai", "tdb", "tcb", "tcg"]


def hand_made(mjd, ut1_utc=0.0, xp=0.1, yp=0.3):
    ones = np.ones(len(mjd))
    return iers.IERS(
        {
            "MJD": mjd * u.day,
            "UT1_UTC": ut1_utc * ones * u.s,
            "PM_x": xp * ones * u.arcsec,
            "PM_y": yp * ones * u.arcsec,
        }
    )


@cache
def table_named(name):
    c04 = iers.IERS_B.open()
    return {
        "bundled": None,
        "C04": c04,
        "cut in 2017": c04[c04["MJD"].value <= 57768],
        "cut in 1969": c04[:2600],
        "a part": c04[9000:12000],
        "every 30 days": c04[::30],
        "two zeros": hand_made([50000.0, 60000.0]),
        "wide": hand_made([20000.0, 45000.5, 70000.0], [0.2, -0.3, 0.1]),
    }[name]


TABLES = ["bundled", "C04", "cut in 2017", "cut in 1969", "a part"]
TABLES += ["every 30 days", "two zeros", "wide"]


@contextmanager
def using(name):
    with (
        iers.earth_orientation_table.set(table_named(name)),
        iers.conf.set_temp("iers_degraded_accuracy", "ignore"),
    ):
        yield iers.earth_orientation_table.get()


def civil(jd1, jd2=0.0):
    return ap.parse_time(Time(jd1, jd2, format="jd"))


def ground(time, eop=None):
    return ap.Orientation(time, "Vondrak2011", "none", eop=eop).terrestrial_matrix


def dates_in_all_eras():
    random = np.random.default_rng(4)
    spans = [(-100_000, 100_000), (-2000, 3000), (1955, 1975), (1975, 2060)]
    years = np.concatenate([random.uniform(*span, 60) for span in spans])
    years = np.r_[years, erfa.epj(leap_seconds_expiry(), 0) + np.arange(-1, 4, 0.1)]
    return civil(np.round(np.sum(erfa.epj2jd(years), 0)), random.random(len(years)))


@pytest.mark.parametrize("eop", [None, ap.EOP(tides=True)], ids=str)
@pytest.mark.parametrize("table", TABLES)
def test_the_scale_changes_nothing(table, eop):
    with using(table):
        time = dates_in_all_eras()
        expected = ground(time, eop)
        # The rounding in erfa.era00 grows with the days from J2000.
        limit = 0.02 + 2e-6 * np.abs(time.jd - erfa.DJ00)
        for scale in SCALES:
            other = getattr(time, scale)
            for each in (other, other.utc):
                # A plain Time holds nothing but the numbers.
                plain = Time(each.jd1, each.jd2, format="jd", scale=each.scale)
                miss = np.abs(ground(plain, eop) - expected).max(axis=(1, 2))
                assert (miss * erfa.DR2AS * 1e6 < limit).all(), scale


@pytest.mark.parametrize("table", TABLES)
def test_astropys_tt_is_the_same_instant_while_it_knows_the_leap_seconds(table):
    with using(table):
        time = Time(np.linspace(2437000, leap_seconds_expiry() + 360, 500), format="jd")
        assert matrix_error_uas(ground(time), ground(time.tt)) < 0.05


@pytest.mark.parametrize("eop", [None, ap.EOP(tides=True)], ids=str)
@pytest.mark.parametrize("scale", ["utc", "tt"])
@pytest.mark.parametrize("table", TABLES)
def test_there_are_no_jumps(table, scale, eop):
    """Every rule changes at a midnight, or at a whole number of years from one."""
    with using(table) as loaded:
        ends = np.r_[loaded["MJD"].value[[0, -1]] + erfa.DJM0, leap_seconds_expiry()]
        joins = np.r_[
            np.arange(2436500.5, 2464000.5),
            np.add.outer(ends, erfa.DJY * np.arange(-1, 4)).ravel(),
        ]
        middle = getattr(civil(joins), scale)
        step = 1e-3 / erfa.DAYSEC
        before, after = (
            Time(middle.jd1, middle.jd2 + days, format="jd", scale=scale)
            for days in (-step, step)
        )
        before, after = (
            ap.Orientation(t, "LC", "none", eop=eop) for t in (before, after)
        )
        turn = after.earth_rotation_angle - before.earth_rotation_angle
        turn = erfa.anpm(turn.to_value(u.rad)) - 2 * step * erfa.D2PI * 1.0027378119
        if table in ("two zeros", "wide"):
            # Such a table stops the Earth during a leap second: for half of our step.
            stopped = np.abs(turn + step * erfa.D2PI * 1.0027378119) < 100 * UAS
            leaps = erfa.leap_seconds.get()
            leap_days = np.sum(erfa.cal2jd(leaps["year"], leaps["month"], 1), axis=0)
            turn = turn[~(stopped & np.isin(joins, leap_days))]
        assert np.abs(turn).max() * u.rad < 1 * u.uas
        assert np.abs(after.xp - before.xp).max() < 0.1 * u.uas
        assert np.abs(after.yp - before.yp).max() < 0.1 * u.uas


@pytest.mark.parametrize("table", TABLES)
def test_ut1_stays_near_utc_and_ends_on_it(table):
    with using(table):
        days = np.arange(2441320.25, leap_seconds_expiry(), 5)
        assert np.abs(ap.Orientation(civil(days)).ut1_utc).max() < 1.1 * u.s
        assert ap.Orientation(["1959-12-31", "2060-01-01"]).ut1_utc.value.tolist() == [
            0,
            0,
        ]


def test_a_month_after_a_table_the_rotation_is_still_good():
    time = Time("2017-02-15")
    measured = iers.IERS_B.open().ut1_utc(time)
    with using("cut in 2017"):
        assert abs(ap.Orientation(time).ut1_utc - measured) < 5 * u.ms


def test_sparse_tables():
    with using("two zeros"):
        assert abs(ap.Orientation("2007-04-05 12:00").ut1_utc) < 1 * u.ns
    # Measured values step at each leap second, which must not be spread over the gap.
    time = Time(np.arange(42000.3, 60000), format="mjd")
    with using("every 30 days"):
        found = ap.Orientation(time).ut1_utc
    assert np.abs(found - iers.IERS_B.open().ut1_utc(time)).max() < 0.02 * u.s


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (hand_made([60000.0, 50000.0]), "MJD must rise"),
        (hand_made([50000.0, 60000.0], xp=np.nan), "no values of PM_x"),
    ],
)
def test_a_useless_table_is_refused(table, message):
    with (
        iers.earth_orientation_table.set(table),
        pytest.raises(ValueError, match=message),
    ):
        ap.delta_t("2007-01-01")


def test_offsets_from_the_nutation_of_1980_are_refused():
    table = iers.IERS_B.open()[15000:].copy()
    table["dX_2000A"] -= 81 * u.mas
    with iers.earth_orientation_table.set(table):
        assert ap.Orientation("2010-01-01").ut1_utc > 0
        for choice in ({"nutation": "observed"}, {"eop": "IERS2010"}):
            with pytest.raises(ValueError, match=r"finals2000A\.all"):
                ap.Orientation("2010-01-01", **choice)


def test_a_later_list_of_leap_seconds_is_left_alone():
    run_python("""
import erfa
from astropy.time import Time
from astropy.utils import iers
later = iers.LeapSeconds.open(iers.IERS_LEAP_SECOND_FILE)
later._expires = Time("2040-06-28", scale="tai")
erfa.leap_seconds.update(later)
import astroprec as ap
tt = ap.as_tt("2039-01-01")
assert erfa.leap_seconds.expires.year == 2040
seconds = (tt.jd1 - sum(erfa.cal2jd(2039, 1, 1)) + tt.jd2) * 86400
assert abs(seconds - 32.184 - later["tai_utc"][-1]) < 1e-9
""")


@settings(max_examples=150)
@given(
    year=st.one_of(st.floats(-4000, 4000), st.floats(1955, 2040)),
    seconds=st.floats(-0.9, 0.9, allow_subnormal=False),
    decimals=st.integers(1, 8) | st.just(17),
    table=st.sampled_from(TABLES[:6]),
    container=st.sampled_from([float, np.atleast_1d, lambda x: x * u.s]),
)
def test_a_stored_value_is_obeyed_whatever_its_digits(
    year, seconds, decimals, table, container
):
    time = Time(np.atleast_1d(np.sum(erfa.epj2jd(year))), format="jd")
    # A few floats in a hundred million are marked as ours by chance; see the module.
    seconds = round(seconds * np.pi / 4, decimals)
    time.delta_ut1_utc = container(seconds)
    with using(table):
        found = ap.Orientation(time, nutation="none").ut1_utc.value
    assert found == pytest.approx(seconds if time.jd >= 2436934.5 else 0, abs=1e-9)


@pytest.mark.parametrize("today", [0, 4e9])
@pytest.mark.parametrize("date", ["1965-06-01", "2028-06-01"])
def test_nor_does_the_clock_matter(date, today, monkeypatch):
    time = Time(date)
    time.delta_ut1_utc = -0.23456
    expected = erfa.era00(time.ut1.jd1, time.ut1.jd2) * u.rad
    monkeypatch.setattr(clock, "time", lambda: today)
    assert abs(ap.Orientation(time).earth_rotation_angle - expected) < 0.01 * u.uas


@pytest.mark.parametrize("eop", [None, ap.EOP(tides=True)], ids=str)
@pytest.mark.parametrize("table", TABLES[:5])
def test_astropys_look_up_changes_nothing(table, eop):
    mjd = np.r_[np.linspace(-50_000, 36_000, 9), np.linspace(41_400, 90_000, 200)]
    with using(table):
        time = Time(mjd, format="mjd")
        expected = ground(time, eop)
        assert np.isfinite(time.delta_ut1_utc).all()
        assert matrix_error_uas(ground(time, eop), expected) < 0.02


@pytest.mark.parametrize("chosen", [32.184, 32.0, 32.5 + 1 / 3])
@pytest.mark.parametrize("date", ["1957-01-01", "500 BCE"])
def test_a_chosen_delta_t_near_32_seconds_is_carried(date, chosen):
    time = ap.get_body("sun", date, delta_t=chosen * u.s).obstime
    tt, ut1 = ap.as_tt(time), ap.as_ut1(time)
    found = ((tt.jd1 - ut1.jd1) + (tt.jd2 - ut1.jd2)) * erfa.DAYSEC
    assert found == pytest.approx(chosen, abs=1e-9)


@pytest.mark.parametrize("stored", [5e-324, np.nextafter(0.25, 1), 32.184 - 32.0])
def test_what_version_0_3_stored_keeps_its_meaning(stored):
    time = Time("J1900")
    time.delta_ut1_utc = stored
    ut1 = ap.as_ut1(time)
    found = ((time.jd1 - ut1.jd1) + (time.jd2 - ut1.jd2)) * erfa.DAYSEC
    assert found == pytest.approx(32.184 - stored, abs=1e-9)


@pytest.mark.parametrize("tides", [False, True])
def test_a_table_of_zeros_gives_zero_around_a_leap_second(tides):
    zeros = {"UT1_UTC": [0, 0] * u.s, "PM_x": [0, 0] * u.mas, "PM_y": [0, 0] * u.mas}
    time = Time("2008-12-31 23:59:59") + np.arange(-60, 60) * 3599 * u.s
    with iers.earth_orientation_table.set(iers.IERS({"MJD": [5e4, 6e4] * u.d} | zeros)):
        found = ap.Orientation(time, eop=ap.EOP(tides=tides)).ut1_utc
    # The tides are under 0.1 ms.
    assert np.abs(found).max() < (100 if tides else 1) * u.us
