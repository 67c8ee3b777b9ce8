"""Every time and every year is read in one way, whatever takes it."""

import datetime

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import QTable
from astropy.time import Time
from astropy.utils import iers
from astropy.utils.exceptions import AstropyUserWarning
from hypothesis import given

import astroprec as ap
from astroprec import lab, sky

from ..helpers import GIZA
from .test_laws import assert_same, texts, times

P, F = ap.parse_time, ap.format_time
STAR = ap.get_star("Arcturus")
pytestmark = pytest.mark.filterwarnings("ignore::astroprec.ValidityWarning")

# Each gives numbers that depend on the time. The first read ISO dates as astropy does.
LIKE_ASTROPY = {
    "equinox": lambda t: STAR.transform_to(ap.TrueEquatorial(equinox=t)).ra,
    "obstime": lambda t: STAR.transform_to(ap.Horizontal(obstime=t, location=GIZA)).az,
    "propagate": lambda t: ap.propagate(STAR, t).dec,
    "Orientation": lambda t: ap.Orientation(t).earth_rotation_angle,
    "sidereal_time": lambda t: ap.sidereal_time(t, "mean"),
    "delta_t": ap.delta_t,
    "format_time": ap.format_time,
    "precession": lambda t: ap.get_precession("LC").angles(t)[0],
    "matrix": lambda t: ap.get_precession("Vondrak").matrix(t),
    "nutation": lambda t: ap.get_nutation("IAU2006").angles(t)[0],
    "compare": lambda t: lab.compare(["LC"], t)["rotation"],
}
LIKE_PARSE_TIME = {
    "as_tt": lambda t: ap.as_tt(t).jd,
    "as_ut1": lambda t: ap.as_ut1(t).jd,
    "delta_t_uncertainty": ap.delta_t_uncertainty,
    "uncertainty": lambda t: ap.get_precession("LC").uncertainty(t),
    "get_body": lambda t: ap.get_body("moon", t).ra,
    "solar_time": lambda t: sky.solar_time(t, GIZA),
    "rise_set": lambda t: sky.rise_set("Sun", t, GIZA)["rise"].jd,
    "earth_orbit": lambda t: lab.earth_orbit(t)["obliquity"],
    "star_uncertainty": lambda t: ap.star_uncertainty("Sirius", t),
}
TAKERS = LIKE_ASTROPY | LIKE_PARSE_TIME


@pytest.mark.parametrize("name", TAKERS)
@pytest.mark.parametrize(
    "value",
    [
        "2560 BCE",
        "AD 1054-07-04 12:00",
        "-2559-06-21",
        "4 July 1776 at 5:30 pm",
        "12 ka BP",
        "2020-06-21T12:00+02:00",
        "1900-03-04 05:06",
        "2001:003:04:05:06",
        "JD 786554.5 TT",
        ["J-2500", "2500 cal BC"],
        [Time("J2000"), P("2560 BCE"), "2020-01-01"],
        datetime.date(2020, 6, 21),
        datetime.datetime(1850, 6, 21, 12),
        np.datetime64("2100-06-21T12:00"),
    ],
    ids=str,
)
def test_all_read_what_parse_time_reads(name, value):
    assert np.array_equal(TAKERS[name](value), TAKERS[name](P(value)))


@pytest.mark.parametrize("name", LIKE_ASTROPY)
@pytest.mark.parametrize(
    "text", ["1054-07-04 12:00", "1582-10-04T23:00", "-02559-06-21"]
)
def test_a_bare_early_iso_date_stays_gregorian_with_a_warning(name, text):
    with pytest.warns(AstropyUserWarning, match=r"Gregorian.*Julian.*parse_time"):
        found = TAKERS[name](text)
    assert np.array_equal(found, TAKERS[name](P(text, "gregorian")))


@pytest.mark.parametrize("name", LIKE_PARSE_TIME)
def test_elsewhere_it_stays_julian(name):
    assert np.array_equal(TAKERS[name]("1054-07-04"), TAKERS[name]("AD 1054-07-04"))


def test_the_moon_of_1054():
    text = "AD 1054-07-04 12:00"
    moon = ap.get_body("moon", text, GIZA)
    altitude = moon.transform_to(ap.Horizontal(obstime=text, location=GIZA)).alt
    assert abs(altitude - 16 * u.deg) < 1 * u.deg
    with pytest.warns(AstropyUserWarning, match="write 'AD 1054-07-04 12:00'"):
        ap.Horizontal(obstime="1054-07-04 12:00", location=GIZA)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2020-06-21 5:30 pm", "2020-06-21 17:30:00"),
        ("June 21, 2020, 12:05 a.m. GMT", "2020-06-21 00:05:00"),
        ("21 June 2020 12pm", "2020-06-21 12:00:00"),
        ("2020-06-21 11 PM -05:00", "2020-06-22 04:00:00"),
        ("2500 cal BC", "2500 BCE-01-01 00:00:00"),
        ("cal. AD 700", "0700-01-01 00:00:00"),
        ("2020:366", "2020-12-31 00:00:00"),
    ],
)
def test_more_forms(text, expected):
    assert F(P(text)) == expected


def test_numpys_dates_of_any_year():
    dates = np.array(["-2559-06-21", "-050-01-01", "12000-01-01"], "datetime64[s]")
    days = dates.astype("datetime64[D]").astype(int)
    assert P(dates).jd.tolist() == (days + 2440587.5).tolist()


def test_places_and_longitudes_as_text():
    places = ap.Horizontal(location=[["29N58 31E08"], ["0,-50,10"]]).location
    assert places.lat.deg == pytest.approx(np.array([[29 + 58 / 60], [-50]]))
    expected = ap.sidereal_time("J2020", "mean", -31.5 * u.deg)
    for text in ("31.5W", "-31.5", "-31d30m", "-2h06m", "10N 31.5W", "-31.5,10"):
        assert abs(ap.sidereal_time("J2020", "mean", text) - expected) < 1 * u.uas


@pytest.mark.parametrize(
    "text", ["2020-06-21 13:00 pm", "2020-06-21 0:30 am", "2021:366", "5:30 pm"]
)
def test_impossible_forms(text):
    with pytest.raises(ValueError, match="Cannot read"):
        P(text)


@pytest.mark.parametrize("form", ["{} BCE", "J{}", "JD {}", "{} BP", "{}-01-01", "{}"])
def test_huge_numbers_are_refused(form):
    # In Time, astropy's own format reads an epoch first.
    for read in (P, sky.seasons, ap.delta_t, P if form == "J{}" else Time):
        with pytest.raises(ValueError, match=r"limit|bare number"):
            read(form.format("9" * 400))


class TestTheTimeFormat:
    @given(texts)
    def test_reads_what_parse_time_reads(self, text):
        time, expected = Time(text, format="historical"), P(text)
        assert (time.jd1, time.jd2, time.scale) == (
            expected.jd1,
            expected.jd2,
            expected.scale,
        )

    @given(times(chosen=False))
    def test_what_it_writes_is_read_back(self, time):
        time = Time(time, precision=9)
        text = time.historical
        assert_same(P(text), time)
        assert_same(Time(text, format="historical", scale=time.scale), time)
        if time.jd < 2299160.5:
            assert_same(Time(text), time)

    def test_astropys_readings_stay(self):
        assert Time("1054-07-04", scale="tt").format == "iso"
        assert Time("J-2500").format == "jyear_str"

    def test_a_scale_that_is_asked_for(self):
        assert Time("2560 BCE", scale="tt").jd == P("2560 BCE").jd
        assert Time("10000 BCE", scale="utc").jd == P("10000 BCE").jd
        for text in ("2560 BCE UT", "21 June 2020 12:00+02:00", "2560 BCE TDB"):
            assert_same(Time(text, scale="tt"), text)

    def test_in_a_skycoord(self):
        star = SkyCoord(
            STAR.frame, obstime="2560 BCE", location=GIZA, precession="Vondrak"
        )
        frame = ap.Horizontal(
            obstime=P("2560 BCE"), location=GIZA, precession="Vondrak"
        )
        assert star.horizontal.alt == STAR.transform_to(frame).alt

    def test_arrays_masks_and_files(self, tmp_path):
        dates = np.ma.array([["2560 BCE", "?"], ["AD 5", "now"]], mask=[[0, 1], [0, 1]])
        time = Time(dates)
        assert time.mask.tolist() == dates.mask.tolist()
        assert time.value[1, 0] == "AD 0005-01-01 00:00:00.000"
        QTable({"t": time[:, 0]}).write(tmp_path / "a.ecsv")
        assert (QTable.read(tmp_path / "a.ecsv")["t"] == time[:, 0]).all()
        assert P([]).historical.shape == (0,)

    def test_a_leap_second(self):
        assert Time("2016-12-31 23:59:60.5").historical == "2016-12-31 23:59:60.500"


def year_of_equinox(year, calendar="auto"):
    equinox = sky.seasons(year, calendar=calendar)["northward_equinox"]
    return [int(text[:-15]) for text in F(equinox, calendar, era=False)]


class TestYears:
    def test_every_year_with_an_era(self):
        years = list(range(1900, 2201))
        assert year_of_equinox([f"AD {year}" for year in years]) == years

    def test_the_equinox_of_2021(self):
        equinox = sky.seasons("AD 2021")["northward_equinox"][0]
        assert abs(equinox - Time("2021-03-20 09:37:29")) < 1.5 * u.s

    @pytest.mark.parametrize(
        ("value", "year"),
        [
            ("2021", 2021),
            ("−431", -431),
            ("2500 cal BC", -2499),
            ("10,000", 10000),
            ("2021-01-01 00:30+02:00", 2021),
            ("2021-12-31 23:59:59.9", 2021),
            ("500 BCE TT", -499),
            ("B1950", 1950),
            ("J-2500", -2500),
            (datetime.date(1500, 1, 1), 1500),
            (np.datetime64("1500-01-01"), 1500),
            (Time("1500-01-01", scale="tt"), 1500),
            (Time("2021-01-01"), 2021),
            (Time("B1950"), 1950),
            (Time(1500, format="decimalyear", scale="tai"), 1500),
            (Time("AD 1500"), 1500),
            (P("AD 2021"), 2021),
            (P("500 BCE TT"), -499),
            (2021.0, 2021),
        ],
        ids=str,
    )
    def test_the_year_is_the_one_written(self, value, year):
        assert year_of_equinox(value) == [year]
        assert year_of_equinox([2000, value]) == [2000, year]

    @pytest.mark.parametrize("calendar", ["julian", "gregorian"])
    def test_in_either_calendar(self, calendar):
        years = [-40_000, -5000, 1582, 20_000, 40_000]
        assert year_of_equinox(years, calendar) == years

    def test_heliacal_and_alignments_read_it_too(self):
        rising = sky.heliacal("Sirius", "AD 2021", GIZA)["heliacal_rising"][0]
        assert F(rising).startswith("2021-")
        line = "49d34m", "35.5′", "51N11 1W50"
        found = sky.alignments(
            *line, ("AD 2021", datetime.date(2023, 1, 1)), tolerance="2"
        )
        assert (found["first_year"][0], found["last_year"][0]) == (2021, 2023)

    def test_an_era_that_was_written_once(self):
        with pytest.warns(AstropyUserWarning, match="read as AD 3000"):
            sky.alignments(50 * u.deg, 0, GIZA, (3000, "2000 BC"))

    @pytest.mark.parametrize(
        "value",
        [range(-(10**9), 0), range(10**30), 10**400, 2020.5, np.nan, None, True],
    )
    def test_bad_years(self, value):
        with pytest.raises(ValueError, match=r"limit|whole numbers"):
            sky.seasons(value)


class TestStoredDeltaT:
    @pytest.mark.filterwarnings("ignore::erfa.ErfaWarning", "ignore:.*IERS")
    def test_one_looked_up_in_another_table_is_warned_of(self):
        time = Time("J2500")
        with (
            iers.earth_orientation_table.set(iers.IERS_B.open()[5000:-777]),
            iers.conf.set_temp("iers_degraded_accuracy", "ignore"),
        ):
            assert abs(time.delta_ut1_utc) < 1
        with pytest.warns(ap.ValidityWarning, match="If astropy looked it up"):
            ap.sidereal_time(time, "mean")

    @pytest.mark.filterwarnings("ignore:The delta_ut1_utc on time is used")
    def test_one_that_the_user_set_is_used(self):
        time = Time("J2500")
        time.delta_ut1_utc = 0.25
        leap_seconds = (Time.now().tai.mjd - Time.now().mjd) * 86400
        found = (time.jd - ap.as_ut1(time).jd) * 86400
        assert found == pytest.approx(32.184 + leap_seconds - 0.25, abs=0.05)

    @pytest.mark.parametrize("time", ["2020-01-01 UT1", "2020-01-01", "J2020"])
    @pytest.mark.parametrize("years", [1e12, -2e6, np.inf])
    def test_it_cannot_escape_the_limit(self, time, years):
        with pytest.raises(ValueError, match=r"delta_t.*limit"):
            STAR.transform_to(
                ap.Horizontal(obstime=time, location=GIZA, delta_t=years * u.yr)
            )
        with pytest.raises(ValueError, match=r"delta_t.*limit"):
            sky.rise_set("Sun", time, GIZA, delta_t=years * u.yr)

    def test_nor_the_years_of_a_model(self):
        frame = ap.Horizontal(obstime="1900-01-01", location=GIZA, delta_t=2e5 * u.yr)
        with pytest.warns(ap.ValidityWarning, match="IAU2006"):
            STAR.transform_to(frame)
