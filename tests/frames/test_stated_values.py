"""What a user states is used, refused or warned of."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import MaskedColumn
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning

import astroprec as ap

from ..helpers import GIZA, distance_uas, make_frame, run_python

STAR = SkyCoord(10 * u.deg, 20 * u.deg)


@pytest.mark.parametrize("frame", [ap.Horizontal, ap.LocalEquatorial])
def test_a_local_frame_without_a_time(frame):
    with pytest.warns(AstropyUserWarning, match="no obstime.*1 January 2000"):
        found = STAR.transform_to(frame(location=GIZA))
    assert (
        distance_uas(found, STAR.transform_to(frame(location=GIZA, obstime="J2000")))
        == 0
    )
    with pytest.warns(AstropyUserWarning, match="no obstime"):
        SkyCoord(1, 2, unit="deg", frame=frame, location=GIZA).transform_to("icrs")


def test_the_location_of_a_time():
    time = Time("2020-01-01", location=GIZA)
    with pytest.warns(AstropyUserWarning, match="longitude=time.location"):
        assert ap.sidereal_time(time, "mean") == ap.sidereal_time(time, "mean", 0)
    moon = ap.get_body("moon", "2020-01-01").icrs.frame
    with pytest.warns(AstropyUserWarning, match="location=obstime.location"):
        moon.transform_to(ap.ApparentEquatorial(obstime=time))
    assert ap.get_body("moon", time).location == GIZA


def test_the_wrong_name_for_a_frames_date():
    with pytest.raises(TypeError, match="equinox=, not obstime="):
        ap.MeanEquatorial(obstime="J2026.5")
    with pytest.raises(TypeError, match="obstime=, not equinox="):
        ap.ApparentEcliptic(equinox="J2026.5")
    assert "never ``obstime``" in ap.MeanEquatorial.__doc__


@pytest.mark.parametrize("date", ["J2500", "J2100", "J1965.4", "J1900", "J2020"])
@pytest.mark.filterwarnings("ignore::erfa.ErfaWarning")
def test_reading_ut1_minus_utc_changes_nothing(date):
    time = Time(date)
    before = ap.sidereal_time(time, "mean")
    assert np.isfinite(time.delta_ut1_utc)
    assert abs(ap.sidereal_time(time, "mean") - before) < 1 * u.uas


@pytest.mark.filterwarnings("ignore::erfa.ErfaWarning", "ignore:The delta_ut1_utc")
@pytest.mark.parametrize(("date", "seconds"), [("J2500", 0.3), ("J1000", -1500)])
def test_a_stated_ut1_minus_utc_is_astropys(date, seconds):
    time = Time(date)
    time.delta_ut1_utc = seconds
    found, expected = ap.as_ut1(time), time.ut1
    assert abs((found.jd1 - expected.jd1) + (found.jd2 - expected.jd2)) < 1e-13


@pytest.mark.parametrize(
    ("name", "unit"), [("delta_t", "s"), ("pressure", "hPa"), ("temperature", "deg_C")]
)
def test_a_masked_column_masks_its_rows(name, unit):
    column = MaskedColumn([30.0, 0.0], mask=[False, True], unit=unit)
    frame = make_frame(ap.Horizontal, "J2020", **{name: column})
    assert STAR.transform_to(frame).mask.tolist() == [False, True]


@pytest.mark.parametrize(("name", "unit"), [("delta_t", "s"), ("longitude", "deg")])
def test_a_masked_column_masks_sidereal_time(name, unit):
    column = MaskedColumn([30.0, 0.0], mask=[False, True], unit=unit)
    assert ap.sidereal_time("J2020", "mean", **{name: column}).mask.tolist() == [
        False,
        True,
    ]


def test_a_masked_result_can_be_saved(tmp_path):
    time = Time(["2020-01-01", "2021-01-01"])
    time[1] = np.ma.masked
    result = STAR.transform_to(ap.TrueEquatorial(equinox=time))
    assert pickle.loads(pickle.dumps(result)).mask.tolist() == [False, True]
    asdf = pytest.importorskip("asdf")
    asdf.AsdfFile({"c": result}).write_to(tmp_path / "a.asdf")
    with asdf.open(tmp_path / "a.asdf", lazy_load=False) as file:
        assert file["c"].mask.tolist() == [False, True]


def test_frames_made_in_threads_leave_warnings_on():
    said = run_python("""
import sys, warnings
from concurrent.futures import ThreadPoolExecutor
import astroprec as ap
warnings.simplefilter("always")
sys.stderr = sys.stdout
with ThreadPoolExecutor(4) as pool:
    dates = ["J2010", "1054-07-04"] * 300
    list(pool.map(lambda date: ap.MeanEquatorial(equinox=date), dates))
ap.Orientation("J-10000")
""")
    assert said.count("Warning") == 1
    assert "ValidityWarning" in said


@pytest.mark.filterwarnings("ignore::erfa.ErfaWarning", "ignore:.*Gregorian calendar")
@pytest.mark.parametrize(
    "value",
    [
        "1054-07-04T05:06:07.25Z",
        ["2016-12-31 12:00", "2500-01-01 00:00"],
        "1900:100:01:02:03",
        np.datetime64("1850-03-04T05:06"),
    ],
)
def test_a_far_date_is_read_as_astropy_reads_it(value):
    assert np.all(
        np.abs(ap.MeanEquatorial(equinox=value).equinox.jd2 - Time(value).jd2) < 1e-13
    )
