"""A date's meaning does not depend on what holds it, nor on how its end is written."""

import datetime

import numpy as np
import pandas as pd
import pytest
from astropy.table import Column, MaskedColumn
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning

import astroprec as ap

from .test_one_reader import LIKE_ASTROPY, LIKE_PARSE_TIME

pytestmark = pytest.mark.filterwarnings("ignore::astroprec.ValidityWarning")

# Python's calendar is Gregorian. The Julian date of the same name is six days later.
GREGORIAN_NOON = datetime.date(1054, 7, 4).toordinal() + 1721425.0
JULIAN_NOON = GREGORIAN_NOON + 6

# In each, the first item is the text.
CONTAINERS = {
    "alone": lambda text: text,
    "bytes": str.encode,
    "list": lambda text: [text],
    "tuple": lambda text: (text, text),
    "nested": lambda text: [[text], [text]],
    "array": lambda text: np.array([text]),
    "array of bytes": lambda text: np.array([text], "S"),
    "objects": lambda text: np.array([text], object),
    "bytes as objects": lambda text: np.array([text.encode()], object),
    "one object": lambda text: np.array(text, object),
    "masked": lambda text: np.ma.array([text, "?"], mask=[False, True]),
    "masked objects": lambda text: np.ma.array([text, None], mask=[False, True]),
    "Column": lambda text: Column([text]),
    "MaskedColumn": lambda text: MaskedColumn([text, ""], mask=[False, True]),
    "Series": lambda text: pd.Series([text], index=[7]),
    "Series of objects": lambda text: pd.Series([text], dtype=object),
    "Series of strings": lambda text: pd.Series([text], dtype="string"),
    "Categorical": lambda text: pd.Categorical([text]),
    "Index": lambda text: pd.Index([text]),
    "beside an era": lambda text: [text, "2560 BCE"],
    "beside another format": lambda text: [text, "2020:001"],
    "beside an epoch": lambda text: [text, "J2000"],
    "beside a Time": lambda text: [text, Time("2020-01-01")],
    "beside a datetime": lambda text: [text, datetime.datetime(2020, 1, 1)],
}
NOONS = [
    *("1054-07-04 12:00", "1054-07-04T12:00:00Z", "1054-7-4 12:00", "1054:185:12:00"),
    *(" 1054-07-04 12:00 ", "1054-07-04  12:00\n", "1054-07-04t12:00z"),
    *("1054-07-04T12:00+00:00", "1054-07-04 14:00+02", "1054-07-04 12:00 UTC"),
    *("1054-07-04 12:00 UT1", "1054-07-04 12pm", "+01054-07-04T12:00:00"),
]


def first_day(time):
    return np.ravel(ap.as_ut1(time).unmasked.jd)[0]


@pytest.mark.parametrize("container", CONTAINERS)
def test_an_iso_date_is_gregorian_in_a_frame_and_julian_in_parse_time(container):
    for text in NOONS:
        value = CONTAINERS[container](text)
        with pytest.warns(AstropyUserWarning, match="Gregorian") as caught:
            equinox = ap.MeanEquatorial(equinox=value).equinox
        assert len(caught) == 1
        assert first_day(equinox) == pytest.approx(GREGORIAN_NOON, abs=1e-8), text
        assert first_day(ap.parse_time(value)) == pytest.approx(JULIAN_NOON, abs=1e-8)


@pytest.mark.parametrize("container", CONTAINERS)
def test_any_other_date_is_julian_everywhere(container):
    for text in ("AD 1054-07-04 12:00", "1054-07-04 AD 12:00", "4 July 1054 12:00"):
        equinox = ap.MeanEquatorial(equinox=CONTAINERS[container](text)).equinox
        assert first_day(equinox) == pytest.approx(JULIAN_NOON, abs=1e-8)


@pytest.mark.parametrize("container", CONTAINERS)
def test_a_modern_date_needs_no_warning(container):
    for text in ("2020-06-21 12:00", "2020-06-21T12:00+00:00 "):
        equinox = ap.MeanEquatorial(equinox=CONTAINERS[container](text)).equinox
        assert np.ravel(ap.format_time(equinox))[0] == "2020-06-21 12:00:00"


@pytest.mark.parametrize("name", LIKE_ASTROPY)
def test_a_series_in_every_function_that_reads_as_astropy_does(name):
    with pytest.warns(AstropyUserWarning, match="Gregorian"):
        found = LIKE_ASTROPY[name](pd.Series(["1054-07-04 12:00"]))
    noon = Time([GREGORIAN_NOON], format="jd", scale="ut1")
    assert np.array_equal(found, LIKE_ASTROPY[name](noon))


@pytest.mark.parametrize("name", LIKE_PARSE_TIME)
def test_a_series_in_every_other_function(name):
    found = LIKE_PARSE_TIME[name](pd.Series(["1054-07-04 12:00"]))
    noon = Time([JULIAN_NOON], format="jd", scale="ut1")
    assert np.array_equal(found, LIKE_PARSE_TIME[name](noon))


def test_a_day_that_only_the_julian_calendar_has():
    with pytest.raises(ValueError, match="28 days in the Gregorian"):
        ap.MeanEquatorial(equinox="1500-02-29")
    equinox = ap.MeanEquatorial(equinox="AD 1500-02-29").equinox
    assert equinox.jd == datetime.date(1500, 3, 10).toordinal() + 1721424.5
