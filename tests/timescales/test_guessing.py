"""``Time(text)`` gains our kinds of date, and is otherwise as it is without us."""

import numpy as np
import pytest
from astropy.time import Time, TimeString

import astroprec as ap

from .test_laws import assert_same


@pytest.mark.parametrize(
    ("value", "options"),
    [
        ("2010-01 00:00:00", {}),
        ("2010-01", {}),
        ("2005-08-04T00:01:02.000Z", {"scale": "tai"}),
        ("2020-01-01 ", {}),
        ("1500-02-29", {}),
        (["2020-01-01", "2020:001"], {}),
        (["J2000", "2020-01-01"], {}),
        (np.array(["2020-01-01"], object), {}),
        (np.ma.array(["2010-01", "2560 BCE"], mask=[False, True]), {}),
    ],
    ids=str,
)
def test_what_astropy_refuses_in_its_own_forms_stays_refused(value, options):
    with pytest.raises(ValueError, match="left to astropy"):
        Time(value, **options)
    assert Time(value, format="historical", **options).format == "historical"


@pytest.mark.parametrize(
    "value", ["1054-07-04T12:00+00:00", "1054-07-04 TT", ["1054-07-04", "2560 BCE"]]
)
def test_no_calendar_is_guessed_for_an_early_iso_date(value):
    with pytest.raises(ValueError, match=r"calendar of '1054-07-04.*' is unclear"):
        Time(value)


@pytest.mark.parametrize(
    "value",
    [
        *("2560 BCE", "AD 1054-07-04", "4 July 2020", b"4 July 2020", "12 ka BP"),
        *("-2559-06-21", "-10000-06-21", "JD 786554.5", "J-2500 TDB", "2020/03/04"),
        *("2020-06-21T12:00+02:00", "2020-06-21 12:00-05:00", "2020-06-21 12:00 TT"),
        ["2560 BCE", "2020-01-01"],
        np.array(["2560 BCE"], object),
    ],
    ids=str,
)
def test_our_kinds_of_date_are_read(value):
    assert Time(value).format == "historical"
    assert_same(Time(value), ap.parse_time(value))


@pytest.fixture
def day_before_month():
    class DayBeforeMonth(TimeString):
        name = "day_before_month"
        subfmts = (("date", "%Y/%d/%m", "{year:d}/{day:02d}/{mon:02d}"),)

    yield
    del Time.FORMATS[DayBeforeMonth.name]


@pytest.mark.usefixtures("day_before_month")
def test_a_format_that_is_defined_later_is_tried_before_ours():
    april = Time("2020-04-03")
    masked = np.ma.array(["2020/03/04", "?"], mask=[False, True])
    assert Time("2020/03/04") == Time(masked)[0] == april
    assert ap.MeanEquatorial(equinox="2020/03/04").equinox == april
    assert Time("2020/03/04", format="historical") == Time("2020-03-04")
    assert Time("3 April 2020") == april
