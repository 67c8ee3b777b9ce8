"""Laws that the times which we return obey, in all eras, on all scales, and mixed."""

import datetime
import io
import pickle

import asdf
import astropy
import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import GCRS, SkyCoord
from astropy.table import QTable, vstack
from astropy.time import Time, TimeDelta
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import astroprec as ap

P, F = ap.parse_time, ap.format_time
GIZA = "29.98N 31.13E"
needs_concatenate = pytest.mark.skipif(
    astropy.__version__ < "7.2", reason="astropy cannot concatenate Times"
)

years = st.one_of(
    st.integers(-200_000, 200_000),
    st.integers(-5000, 1959),
    st.integers(1958, 1974),
    st.integers(1974, 2040),
    st.integers(2030, 3000),
)
days = st.builds("{:+}-{}-{}".format, years, st.integers(1, 9), st.integers(1, 28))
civil_texts = st.builds(
    "{} {}:{:02}:07.123456".format, days, st.integers(0, 23), st.integers(0, 58)
)
suffixes = st.sampled_from(["", "", "", " UT1", " TT", " TAI", " TDB", " TCB", " TCG"])
texts = st.builds(str.__add__, civil_texts, suffixes)
# Within a year of UTC, a chosen Delta T can give UT1 - UTC any small value.
delta_ts = st.sampled_from([0.0, 32.0, 32.184, 69.0, 69.1234567, 50_000.0])
steps = st.one_of(st.integers(-400, 400), st.integers(-3_000_000, 3_000_000))


@st.composite
def times(draw, chosen=True):
    """One time, as text gives it, on another scale, or with a chosen Delta T."""
    time = P(draw(texts))
    if chosen and draw(st.integers(0, 3)) == 0:
        time = with_delta_t(time, draw(delta_ts))
    return getattr(time, draw(st.sampled_from([time.scale, time.scale, "utc", "ut1"])))


def with_delta_t(time, seconds):
    """Return the obstime of a body, which carries the Delta T that was given."""
    models = {"precession": "Integrated", "nutation": "none"}
    return ap.get_body("sun", time, delta_t=seconds * u.s, **models).obstime


def seconds_apart(first, second):
    """Return the largest difference in TT or in UT1, which together fix an instant."""
    pairs = [(convert(first), convert(second)) for convert in (ap.as_tt, ap.as_ut1)]
    return 86400 * max(
        np.abs((a.jd1 - b.jd1) + (a.jd2 - b.jd2)).max() for a, b in pairs
    )


def assert_same(first, second, within=1e-6):
    assert seconds_apart(first, second) < within


@settings(max_examples=200)
@given(times(chosen=False), times(chosen=False))
def test_adding_the_difference_gives_the_other_time(a, b):
    assert_same(a + (b - a), b)
    assert_same(b - (b - a), a)


@settings(max_examples=60)
@given(
    st.lists(civil_texts, min_size=3, max_size=3),
    st.lists(texts, min_size=3, max_size=3),
)
def test_the_same_holds_for_arrays(first, second):
    a, b = P(first), P(second)
    assert_same(a + (b - a), b)
    assert_same(b + (a - b), a)
    assert_same(a + (a[::-1] - a), a[::-1])
    for row in range(3):
        assert abs((a - a[::-1])[row].sec - (a[row] - a[2 - row]).sec) < 1e-2


@settings(max_examples=100)
@given(times(), steps)
def test_a_step_can_be_measured_and_undone(time, count):
    later = time + count * u.day
    assert (later - time).isclose(count * u.day, atol=1 * u.us)
    assert_same(later - count * u.day, time)
    assert_same(time + datetime.timedelta(days=count), later)
    assert_same(TimeDelta(count, format="jd") + time, later)
    assert (later > time, later == time) == (count > 0, count == 0)


@settings(max_examples=60)
@given(days, steps)
def test_whole_days_keep_the_hour(day, count):
    start = P(f"{day} 06:30")
    later = start + count * u.day
    # Only the leap seconds between two dates that both have UTC are counted.
    has_utc = all(2436934.5 < each.jd < P("now").jd + 800 for each in (start, later))
    assert abs(later.jd2 - start.jd2) * 86400 < (38 if has_utc else 1e-6)


@settings(max_examples=60)
@given(st.lists(times(), min_size=2, max_size=4), steps)
def test_an_element_behaves_as_it_does_alone(items, count):
    together = P(items)
    later = together + count * u.day
    for row, alone in enumerate(items):
        assert_same(together[row], alone)
        assert_same(later[row], together[row] + count * u.day)
        assert_same(together.tdb[row], alone.tdb)
        assert F(together)[row] == F(alone)


@settings(max_examples=60)
@given(st.lists(civil_texts, min_size=2, max_size=4), steps)
def test_a_date_in_a_list_takes_a_step_as_it_does_alone(items, count):
    later = P(items) + count * u.day
    for row, text in enumerate(items):
        alone = P(text) + count * u.day
        # A step from UT1 into the years of UTC ends on UT1 alone, and on UTC in a list.
        enters_utc = alone.scale == "ut1" and alone.jd > 2436934.5
        assert_same(later[row], alone, 1.0 if enters_utc else 1e-6)


def stacked(items):
    return vstack([QTable({"t": each.reshape(1)}) for each in items])["t"]


def concatenated(items):
    return np.concatenate([each.reshape(1) for each in items])


def inserted(items):
    result = items[0].reshape(1)
    for each in items[1:]:
        result = result.insert(len(result), each)
    return result


def inserted_in_front(items):
    result = items[-1].reshape(1)
    for each in items[-2::-1]:
        result = result.insert(0, Time(each))
    return result


@pytest.mark.parametrize(
    "join",
    [
        P,
        stacked,
        inserted,
        inserted_in_front,
        pytest.param(concatenated, marks=needs_concatenate),
        pytest.param(np.stack, marks=needs_concatenate),
    ],
)
@given(items=st.lists(times(), min_size=2, max_size=4))
def test_the_order_of_joining_changes_nothing(join, items):
    for order in (items, items[::-1]):
        joined = join(order)
        for row, alone in enumerate(order):
            assert_same(joined[row], alone)
            assert abs(joined.tt[row] - alone.tt) < 1 * u.us


def through_file(kind):
    def save_and_load(table):
        file = io.BytesIO()
        if kind == "asdf":
            asdf.AsdfFile({"table": table}).write_to(file)
            file.seek(0)
            with asdf.open(file, lazy_load=False) as opened:
                return opened["table"]
        if kind == "ecsv":
            text = io.StringIO()
            table.write(text, format="ascii.ecsv")
            return QTable.read(text.getvalue(), format="ascii.ecsv")
        table.write(file, format="fits")
        file.seek(0)
        return QTable.read(file, format="fits")

    return save_and_load


@pytest.mark.parametrize(
    "save_and_load",
    [lambda table: pickle.loads(pickle.dumps(table))]
    + [through_file(kind) for kind in ("ecsv", "fits", "asdf")],
    ids=["pickle", "ecsv", "fits", "asdf"],
)
@settings(max_examples=12)
@given(
    items=st.lists(times(), min_size=2, max_size=3),
    is_masked=st.booleans(),
    form=st.sampled_from(["jd", "jyear_str", "historical"]),
)
def test_saving_keeps_the_instants(save_and_load, items, is_masked, form):
    time = stacked(items)
    time.format = form
    if is_masked:
        time[0] = np.ma.masked
    found = save_and_load(QTable({"t": time}))["t"]
    assert (found.format, found.scale) == (form, time.scale)
    assert found.mask.tolist() == time.mask.tolist()
    for row in range(is_masked, len(items)):
        assert_same(found[row], items[row])


@given(times())
def test_a_pickled_time_still_converts_by_our_delta_t(time):
    assert pickle.loads(pickle.dumps(time)).tt == time.tt


@given(times(), times())
def test_comparisons_agree_with_differences(a, b):
    # If they have two values of Delta T, their order in TT and in UT1 can differ.
    gaps = [(convert(b) - convert(a)).sec for convert in (ap.as_tt, ap.as_ut1)]
    assume(min(gaps) > 1e-6 or max(gaps) < -1e-6)
    assert (a < b) == (b > a) == ((b - a).jd > 0)


@given(times(), times())
def test_astropys_class_on_the_left_changes_no_difference(a, b):
    assert (Time(a) - b).jd == (a - b).jd


@pytest.mark.filterwarnings("ignore::erfa.ErfaWarning")
@pytest.mark.parametrize("scale", ["utc", "ut1", "tt", "tdb"])
@pytest.mark.parametrize("year", [1000, 1900, 1965, 2020, 2050])
def test_a_time_minus_the_frames_copy_of_it(year, scale):
    time = Time(f"{year}-01-01", scale=scale)
    kept = ap.ApparentEquatorial(obstime=time).obstime
    assert (time - kept).sec == (kept - time).sec == 0
    assert time.isclose(kept)
    later = kept + 10 * u.day
    assert (time - later).jd == -(later - time).jd == pytest.approx(-10, abs=1e-6)


@pytest.mark.parametrize("start", ["2100-01-01", "2020-01-01", "2560 BCE"])
def test_linspace_ends_at_its_end(start):
    found = np.linspace(P(start), P("2500-01-01"), 3)
    assert F(found[-1], precision=3) == "2500-01-01 00:00:00.000"


def test_calendar_dates_are_whole_days_apart():
    expected = datetime.date(2500, 1, 1) - datetime.date(2020, 1, 1)
    assert (P("2500-01-01") - P("2020-01-01")).jd == expected.days
    both = P(["2560 BCE", "2020-01-01"])
    assert F(both[0] + (both[1] - both[0]).to(u.day)) == "2020-01-01 00:00:00"


def test_in_the_years_of_utc_arithmetic_is_astropys():
    texts = ["1961-03-04 05:06:07", "1980-01-01 00:00", "2016-12-31 23:59:60.5"]
    ours, theirs = P(texts), Time(texts)
    for step in (1000 * u.day, 0.75 * u.s, TimeDelta(400 * u.day, scale="tdb")):
        assert ((theirs + step) - (ours + step).plain()).sec == pytest.approx(
            0, abs=1e-9
        )
    difference = ours - ours[0]
    assert difference.scale == "tai"
    assert (difference - (theirs - theirs[0])).sec == pytest.approx(0, abs=1e-9)


def test_arithmetic_refuses_what_astropy_refuses():
    for other in (P("J2000"), 1 * u.m, "soon", TimeDelta(1 * u.day, scale="local")):
        with pytest.raises(TypeError):
            P("2560 BCE") + other
    for other in (1 * u.day, TimeDelta(1 * u.day), Time("J2000", scale="local")):
        with pytest.raises(TypeError):
            other - P("2560 BCE")


def test_astropys_times_join_ours():
    modern, ancient = Time("2020-01-01"), P("2560 BCE")
    for items in ([modern, ancient], [ancient, modern], [modern, P("2021-01-01")]):
        assert F(Time(items)).tolist() == F(items).tolist() == [F(t) for t in items]


@needs_concatenate
def test_astropys_time_first_in_a_concatenation():
    both = np.concatenate([Time(["2020-01-01"]), P(["10000 BCE"])])
    assert both.tt[1].isclose(P("10000 BCE").tt, 1 * u.us)


def test_a_list_of_astropys_times_is_read_one_by_one():
    items = [Time("J2000"), Time(786554.5, format="jd", scale="ut1")]
    together = ap.sidereal_time(items, "mean", precession="Vondrak2011")
    for angle, time in zip(together, items, strict=True):
        alone = ap.sidereal_time(time, "mean", precession="Vondrak2011")
        assert abs(angle - alone) < 1 * u.uas
    frame = ap.ApparentEquatorial(obstime=[P("2020-01-01"), P("2030-01-01")])
    assert F(frame.obstime).tolist() == ["2020-01-01 00:00:00", "2030-01-01 00:00:00"]


@pytest.mark.filterwarnings("ignore:The built-in ephemeris")
def test_a_chosen_delta_t_is_kept():
    lag = 50_000 * u.s
    time = ap.get_body("moon", P("2560 BCE"), GIZA, delta_t=lag).obstime
    assert F(time + 0 * u.s) == "2560 BCE-01-01 00:00:00"
    tables = [ap.sky.rise_set("Sun", "2560 BCE", GIZA, delta_t=n * lag) for n in (1, 2)]
    rises = vstack(tables)["rise"] + 1 * u.day
    assert (rises.tt.jd - rises.ut1.jd) * 86400 == pytest.approx([50_000, 100_000])


def test_a_value_that_astropy_looked_up_is_not_kept():
    time = P(Time("2000-01-01").ut1) + 20 * u.yr
    assert (
        abs(time.tt - Time(time.jd1, time.jd2, format="jd", scale="ut1").tt) < 1 * u.ns
    )


def test_tables_print_dates_and_write_what_they_did(tmp_path):
    table = ap.sky.seasons("432 BCE")
    assert "432 BCE-06-28 08:54:3" in "".join(table.pformat(max_width=-1))
    assert table["northern_solstice"].format == "jd"
    table.write(tmp_path / "a.csv")
    found = QTable.read(tmp_path / "a.csv")["northern_solstice"]
    assert found == table["northern_solstice"].jd


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("2560 BCE", "2560 BCE-01-01 00:00:00.000"),
        ("4 July 2020", "2020-07-04 00:00:00.000"),
        ("1900-01-01", "1900-01-01 00:00:00.000"),
        ("2050-01-01", "2050-01-01 00:00:00.000"),
        ("J-2500", "J-2500.000"),
        (["2560 BCE TT"], "['2560 BCE-01-01 00:00:00.000 TT']"),
    ],
    ids=str,
)
def test_frames_print_dates(text, shown):
    star = SkyCoord(1 * u.deg, 2 * u.deg, frame=ap.MeanEcliptic(equinox=text))
    assert f"equinox={shown}," in repr(star)
    assert f"obstime={shown}," in repr(ap.Horizontal(obstime=text))
    assert f"obstime={shown}," in repr(GCRS(obstime=P(text)))


def test_pandas_gets_the_right_date_or_none():
    with pytest.raises(ValueError, match=r"1678 to 2261.*\.historical"):
        ap.sky.seasons("432 BCE").to_pandas()
    with pytest.raises(ValueError, match="1678 to 2261"):
        P("2560 BCE").to_value("datetime64")
    found = ap.sky.seasons(2021).to_pandas()["northward_equinox"][0]
    assert str(found).startswith("2021-03-20 09:37")


def test_a_chosen_delta_t_does_not_reverse_a_comparison():
    # Our own Delta T is 92 s then.
    earlier, later = with_delta_t(P("2080-01-01 00:01:15 TT"), 69.0), P("2080-01-01")
    assert earlier < later
    assert later > earlier
