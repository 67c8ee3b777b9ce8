import calendar

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.table import QTable
from astropy.time import Time
from hypothesis import example, given, settings
from hypothesis import strategies as st
from skyfield.timelib import compute_calendar_date

import astroprec as ap


@pytest.mark.parametrize(
    ("text", "jd", "scale"),
    [
        ("-1973-10-21", 1000712.5, "ut1"),
        ("-2559-06-21", 786554.5, "ut1"),
        ("−2559-06-21T06:00", 786554.75, "ut1"),
        ("2560 BCE-06-21 18:00", 786555.25, "ut1"),
        ("2560-06-21 BC", 786554.5, "ut1"),
        ("21 June 2560 BC", 786554.5, "ut1"),
        ("Jun. 21st, 2560 B.C.E., 12:00", 786555.0, "ut1"),
        ("  2560  bce ", 786383.5, "ut1"),
        ("4713 BCE-01-01 12:00", 0.0, "ut1"),
        ("1 BCE-12-31", 1721422.5, "ut1"),
        ("0000-12-31", 1721422.5, "ut1"),
        ("AD 1", 1721423.5, "ut1"),
        ("AD 1054-07-04", 2106215.5, "ut1"),
        ("4 July 1054 CE", 2106215.5, "ut1"),
        ("4 BC March 13", 1720033.5, "ut1"),
        ("AD 30 April 7", 1732111.5, "ut1"),
        ("44 BC March 15", 1705425.5, "ut1"),
        ("4 March 13 BC", 1716737.5, "ut1"),
        ("4,713 BC", -0.5, "ut1"),
        ("4 713 BC", -0.5, "ut1"),
        ("6662 BP", -0.5, "ut1"),
        ("6.662 ka cal BP", -0.5, "ut1"),
        ("0 BP", 2433282.5, "ut1"),
        ("1582-10-04", 2299159.5, "ut1"),
        ("1582-10-15", 2299160.5, "ut1"),
        ("1999/12/01", 2451513.5, "utc"),
        ("December 1999", 2451513.5, "utc"),
        ("2000-01-01T12:00:00Z", 2451545.0, "utc"),
        ("2000-01-02T01:30+13:30", 2451545.0, "utc"),
        ("2000-01-01 12:00 TT", 2451545.0, "tt"),
        ("JD 786554.5", 786554.5, "ut1"),
        ("JD -1000.25", -1000.25, "ut1"),
        ("MJD 51544.5", 2451545.0, "utc"),
        ("J-10000", 2451545.0 - 12000 * 365.25, "tt"),
        ("B1950", Time("B1950").jd, "tt"),
        ("J2000 UTC", 2451545.0, "utc"),
        ("J-2500 UT", 2451545.0 - 4500 * 365.25, "ut1"),
    ],
)
def test_forms(text, jd, scale):
    time = ap.parse_time(text)
    assert (time.jd, time.scale) == (jd, scale)


def test_forced_calendars():
    assert ap.parse_time("-1973-10-21", calendar="gregorian").jd == 1000729.5
    assert ap.parse_time("1582-10-05", calendar="julian").jd == 2299160.5
    assert (
        ap.parse_time("1900-02-29", calendar="Julian").jd
        == Time("1900-03-13", scale="tt").jd
    )


@pytest.mark.parametrize(
    "text", ["2016-12-31 23:59:60.5", "2016-12-31 12:00:00.0", "1965-03-04 05:06:07.8"]
)
def test_utc_is_astropys(text):
    assert abs(ap.parse_time(text) - Time(text)) < 1e-10 * u.s
    assert ap.format_time(Time(text).tt, precision=1) == text


@settings(max_examples=300)
@given(
    st.integers(-71_000_000, 75_000_000),
    st.sampled_from(["auto", "julian", "gregorian"]),
)
def test_calendars_agree_with_skyfield(day, calendar):
    cutoff = {"auto": 2299161, "julian": 10**9, "gregorian": None}[calendar]
    year, month, date = compute_calendar_date(day, cutoff)
    time = ap.parse_time(f"{year:+}-{month}-{date} 12:00", calendar)
    assert time.jd == day
    for era in (True, False):
        assert (
            ap.parse_time(ap.format_time(time, calendar, era=era), calendar).jd == day
        )


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1582-10-10", "reform skipped"),
        ("1900-02-29", "28 days in the Gregorian"),
        ("2 BCE-02-29", "28 days in the Julian"),
        ("2020-13-01", "no month 13"),
        ("0 BCE", "no year 0"),
        ("-2560 BCE", "sign or an era"),
        ("03/04/2020", "ambiguous"),
        ("21-06-2560 BC", "ambiguous"),
        ("10-11-12", "ambiguous"),
        ("2560", "ambiguous"),
        ("March 10,500 BC", "ambiguous"),
        ("30 April AD", "ambiguous"),
        ("10.500 BP", "whole"),
        ("12 ka", "write it like"),
        ("-2500", "ambiguous"),
        ("2020-01-01 24:00", "time of day"),
        ("2020-01-01 23:59:60", "no leap second"),
        ("21 Juin 1054", "month"),
        ("AD 5 BC", "write it like"),
        ("", "write it like"),
        ("2000000 BCE", "1,000,000 years"),
    ],
)
def test_errors_say_why(text, reason):
    with pytest.raises(ValueError, match=reason):
        ap.parse_time(text)


SPELLINGS = [
    "{d} {m} {y}", "{d}th of {m}, {y}", "{m} {d}, {y}", "{m} {d} {y}", "{y} {m} {d}",
    "{y}, {m} {d}", "{y} {d} {m}", "{y}-{n}-{d}", "{y}-{m}-{d}", "{d}-{m}-{y}",
]  # fmt: skip


@settings(max_examples=600)
@example(1, 1, 1, "BC", "{1} {0}", "{d}-{m}-{y}", 3)
@given(
    st.one_of(st.integers(1, 40), st.integers(1, 1500), st.integers(1000, 200_000)),
    st.integers(1, 12),
    st.integers(1, 28),
    st.sampled_from(["BC", "b.c.e.", "BCE", "AD", "A.D.", "CE"]),
    st.sampled_from(["{} {}", "{1} {0}", "{}{}", "{:,} {}"]),
    st.sampled_from(SPELLINGS),
    st.sampled_from([3, 9]),
)
def test_every_spelling_gives_its_date(year, month, day, era, order, spelling, letters):
    name = calendar.month_name[month][:letters]
    text = spelling.format(y=order.format(year, era), m=name, n=month, d=day)
    time = ap.parse_time(f"{text} 12:00 UT1", "julian")
    expected = 1 - year if era[0] in "Bb" else year, month, day
    assert compute_calendar_date(round(time.jd), 10**9) == expected


def test_before_present_and_now():
    assert ap.parse_time("12 ka BP") == ap.parse_time("10,051 BC")
    assert ap.parse_time("10,500 BP") == ap.parse_time("8551 BCE")
    before, now, after = Time.now(), ap.parse_time("Now"), Time.now()
    assert before - 1 * u.us <= now <= after + 1 * u.us


def test_a_pandas_series():
    texts = pytest.importorskip("pandas").Series(["2560 BCE", "AD 1054"])
    assert ap.parse_time(texts).jd.tolist() == [786383.5, 2106031.5]


@pytest.mark.parametrize(
    "day", ["1971-12-31", "1961-07-31", "1968-01-31", "1965-03-04"]
)
def test_days_that_end_in_a_small_step_of_utc(day):
    text = f"{day} 23:59:00.000"
    assert ap.format_time(ap.parse_time(text), precision=3) == text


def test_bad_arguments():
    with pytest.raises(TypeError, match="text must be a string"):
        ap.parse_time(-2500)
    with pytest.raises(ValueError, match="Unknown calendar 'mayan'"):
        ap.parse_time("J0", calendar="mayan")
    with pytest.raises(ValueError, match="precision"):
        ap.format_time("J0", precision=10)


def test_lists():
    texts = [["2560 BCE-06-21 22:00:00", "2024-02-29 01:02:03"]] * 2
    assert ap.format_time(ap.parse_time(texts)).tolist() == texts
    assert ap.parse_time([]).shape == (0,)
    masked = ap.parse_time(np.ma.array(["", "AD 1"], mask=[True, False]))
    assert masked.mask.tolist() == ap.format_time(masked).mask.tolist() == [True, False]


def test_a_list_of_mixed_scales_keeps_each_instant():
    texts = ["J-10000", "2560 BCE", "2024-01-01"]
    together = ap.Orientation(
        ap.parse_time(texts), "Vondrak", "none"
    ).earth_rotation_angle
    for text, angle in zip(texts, together, strict=True):
        alone = ap.Orientation(
            ap.parse_time(text), "Vondrak", "none"
        ).earth_rotation_angle
        assert abs(angle - alone) < 1 * u.uas


def test_formatting():
    assert (
        ap.format_time(ap.parse_time("44 BC-03-15"), era=False)
        == "-0043-03-15 00:00:00"
    )
    assert (
        ap.format_time(ap.parse_time("1 BC-12-31 23:59:59.7")) == "0001-01-01 00:00:00"
    )
    assert (
        ap.format_time(Time(erfa.DJ00, format="jd", scale="tt"))
        == "2000-01-01 11:58:56"
    )


@pytest.mark.parametrize("suffix", ["ecsv", "fits"])
@pytest.mark.parametrize(
    "texts",
    [
        ["198000 BCE-02-03 04:05:06.7", "AD 202000"],
        ["J-198000.123456", "J5"],
        ["9999-01-01"],
    ],
)
def test_prints_and_saves_at_any_year(texts, suffix, tmp_path):
    time = ap.parse_time(texts)
    table = QTable({"time": time})
    assert ap.parse_time(str(table).splitlines()[2]).isclose(time[0], 1 * u.day)
    table.write(tmp_path / f"t.{suffix}")
    options = {"astropy_native": True} if suffix == "fits" else {}
    assert (QTable.read(tmp_path / f"t.{suffix}", **options)["time"] == time).all()
