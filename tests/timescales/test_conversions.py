"""TT and UT1 at any epoch, and the times that we hand out."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.io.misc import yaml
from astropy.table import QTable, vstack
from astropy.time import Time
from skyfield.api import load

import astroprec as ap


def days(first, second):
    return np.abs((first.jd1 - second.jd1) + (first.jd2 - second.jd2))


@pytest.mark.parametrize("jd", [-2_000_000.25, 786554.5, 2415020.5, 3_000_000.5])
def test_equals_skyfield(jd):
    ut1 = Time(jd, format="jd", scale="ut1")
    tt = ap.as_tt(ut1)
    assert tt.scale == "tt"
    assert (
        abs(load.timescale(builtin=True).tt_jd(tt.jd1, tt.jd2).ut1 - jd) * 86400 < 0.002
    )
    assert days(ap.as_ut1(tt), ut1) < 1e-12


def test_equals_astropy_today():
    time = Time(["2016-12-31 23:59:60.5", "2020-03-04 05:06:07"])
    assert (days(ap.as_tt(time), time.tt) < 1e-15).all()
    assert (days(ap.as_ut1(time), time.ut1) < 1e-15).all()


@pytest.mark.parametrize("scale", ["tt", "tai", "tdb", "tcb", "tcg", "ut1", "utc"])
@pytest.mark.parametrize(
    "texts",
    ["10000 BCE", "J-2500", ["1900-01-01", "2016-12-31 23:59:60.5", "2100-01-01"]],
)
def test_a_parsed_time_keeps_its_instant_on_every_scale(texts, scale):
    time = ap.parse_time(texts)
    other = getattr(time, scale)
    assert other.scale == scale
    assert np.all(days(ap.as_tt(other.copy()), ap.as_tt(time)) < 1e-12)
    assert np.all(days((time + 1 * u.day).tt, time.tt + 1 * u.day) < 1e-5)


def test_masked_rows_stay_masked():
    time = ap.parse_time(np.ma.array(["AD 1", ""], mask=[False, True]))
    assert time.tdb.mask.tolist() == ap.as_tt(time).mask.tolist() == [False, True]


def test_it_is_saved_as_a_plain_time(tmp_path):
    time = ap.parse_time(["10000 BCE", "AD 1"])
    table = vstack([QTable({"t": time}), QTable({"t": Time(time)})])
    table.write(tmp_path / "a.ecsv")
    assert "astroprec" not in (tmp_path / "a.ecsv").read_text(
        encoding="utf-8"
    ) + yaml.dump(time)
    for found in (
        QTable.read(tmp_path / "a.ecsv")["t"][:2],
        yaml.load(yaml.dump(time)),
        pickle.loads(pickle.dumps(time)),
    ):
        assert (found == time).all()


def test_whole_days_keep_the_clock_in_the_future():
    time = ap.parse_time("2100-01-01")
    later = time + [365, 36524] * u.day
    assert ap.format_time(later, precision=3).tolist() == [
        f"{year}-01-01 00:00:00.000" for year in (2101, 2200)
    ]
    assert later[0] - 365 * u.day == time
