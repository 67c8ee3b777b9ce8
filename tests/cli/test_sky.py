"""The commands that take a name or a place."""

import re

import astropy.units as u
import pytest
from astropy.coordinates import EarthLocation

import astroprec as ap

from ..ephemeris.test_kernels import DE441

BABYLON = "--location", "44.42E,32.54N"
SITE, THEN = EarthLocation.from_geodetic(44.42, 32.54), "568 BCE-04-22 15:40"
pytestmark = pytest.mark.filterwarnings("default:The built-in ephemeris")


def angles(result):
    return [float(line.split()[-2]) for line in result.out.splitlines()[1:]]


def test_position_of_a_named_star(run):
    time = ap.parse_time("2560 BCE")
    frame = ap.MeanEquatorial(equinox=time, precession="Vondrak2011")
    place = ap.propagate(ap.get_star("Thuban"), time).transform_to(frame)
    result = run("position", "alpha", "Draconis", "--time", "2560 BCE")
    assert angles(result) == pytest.approx([place.ra.deg, place.dec.deg], abs=1e-7)


def test_position_of_the_moon(run):
    result = run("position", "Moon", "--time", THEN, *BABYLON)
    assert angles(result)[1] == pytest.approx(9.7, abs=0.05)
    assert "18:40 local solar time" in result.out


@pytest.mark.parametrize("frame", ["apparent-ecliptic", "horizontal"])
def test_a_body_takes_the_given_delta_t(run, frame):
    result = run(
        "position",
        "moon",
        "--time",
        "1900-01-01",
        "--delta-t",
        900,
        "--to",
        frame,
        *BABYLON,
    )
    moon = ap.get_body("moon", "1900-01-01", SITE, delta_t=900 * u.s)
    expected = moon.transform_to(frame.replace("-", "")).spherical
    assert angles(result) == pytest.approx(
        [expected.lon.deg, expected.lat.deg], abs=1e-7
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["Thubn"], "Did you mean 'Thuban'"),
        (["Vega", "--pm", 1, 2], "leave out --pm"),
        (["Sun", "--to", "mean-ecliptic"], "--to apparent-"),
    ],
)
def test_position_refuses(run, words, message):
    result = run("position", *words, "--time", "now")
    assert (result.status, message in result.err) == (1, True)


def test_rise(run):
    out = run("rise", "Sun", "--time", THEN, *BABYLON, "--horizon", "-0d30m").out
    (row,) = ap.sky.rise_set("sun", THEN, SITE, horizon=-0.5 * u.deg)
    assert re.findall(r"(568 BCE\S+ \S+) UT", out) == [
        ap.format_time(row[event]) for event in ("rise", "transit", "set")
    ]
    assert "12:00 local solar time" in out
    assert "rise     none" in run("rise", "Kochab", "--time", THEN, *BABYLON).out


def test_seasons(run):
    assert "northern solstice  432 BCE-06-28" in run("seasons", 432, "BCE").out
    assert "432 BCE-06-23" in run("seasons", -431, "--calendar", "gregorian").out


def test_events_come_in_order_with_their_local_dates(run):
    out = run("rise", "Sun", "--time", "2022-07-10", "--location", "118.98W,34.18N").out
    assert re.findall(r"(?m)^(\w+) .* local solar time on (\S+)", out) == [
        ("set", "2022-07-09"),
        ("rise", "2022-07-10"),
        ("transit", "2022-07-10"),
    ]


@pytest.mark.filterwarnings("default:The horizon is an apparent")
def test_twilight(run):
    words = (
        "rise",
        "Sun",
        "--time",
        "2021-07-11",
        "--location",
        "0E,50N",
        "--horizon",
        -6,
    )
    assert "--pressure 0" in run(*words, "--limb", "center").err
    assert "--limb center" in run(*words, "--pressure", 0).err
    result = run(*words, "--limb", "center", "--pressure", 0)
    assert "twilight" not in result.err.lower()
    assert "03:20:39" in result.out


@pytest.mark.parametrize(
    ("words", "equinox"),
    [
        ("AD 2023", "2023-03-20 21:2"),
        ("2021", "2021-03-20 09:37:2"),
        ("−431", "432 BCE-03-26"),
        ("2500 cal BC", "2500 BCE-04-1"),
        ("20000 --calendar julian", "20000-"),
    ],
)
def test_the_year_is_the_one_written(run, words, equinox):
    assert f"northward equinox  {equinox}" in run("seasons", *words.split()).out


def test_far_seasons_say_how_uncertain_they_are(run):
    out = run("seasons", 40000, "BC").out
    assert "uncertain by 19 days, mostly from Delta T" in out
    assert "uncertain" not in run("seasons", 2020).out


def test_the_model_that_is_chosen_holds(run):
    assert "Integrated" in run("position", "Sirius", "--time", "J-500000").err
    assert ap.sky.rise_set("Vega", "J-500000", SITE).meta["precession"] == "Integrated"


@pytest.mark.filterwarnings("default:The year 3000 has no era")
def test_years_and_angles_as_people_write_them(run):
    def align(*words, azimuth=49.57, altitude="0d35m30s"):
        line = "--azimuth", azimuth, "--altitude", altitude, "--location", "51N11 1W50"
        return run("align", *line, "--years", *words)

    expected = align(-2999, -1999)
    assert expected.status == 0
    assert align(3000, "BC", 2000, "BC") == expected
    assert align("3000 BCE", "to", "2000 BCE", altitude="35.5′") == expected
    assert "read as AD 3000" in align(3000, "2000 BC").err
    assert "more than a full turn" in align(-2999, -1999, azimuth=490).err


def test_align(run):
    words = (
        "align",
        "--altitude",
        0.6,
        "--location",
        "1.83W,51.18N",
        "--years",
        -3000,
        -2000,
    )
    assert "northern solstice rising" in run(*words, "--azimuth", "49d34m18s").out
    assert "Nothing fits" in run(*words, "--azimuth", 90, "--max-magnitude", -2).out
    assert "not an angle" in run(*words, "--azimuth", "east").err


def test_chart(run, tmp_path):
    words = "chart", "--time", THEN, *BABYLON, "-o", "then.svg"
    assert run(*words).status == 0
    assert "Moon" in (tmp_path / "then.svg").read_text(encoding="utf-8")
    assert "--overwrite" in run(*words).err


@pytest.mark.parametrize(
    "line",
    [
        "position Moon --time 2020-06-21",
        "rise Mars --time 2020-06-21 --location 0,50",
        "seasons 2020",
        "chart --time 2020-06-21 --location 0,50",
    ],
)
def test_every_command_that_places_a_body_reads_the_kernel(run, line):
    result = run(*line.split(), "--ephemeris", DE441)
    assert (result.status, "That JPL kernel covers 1969" in result.err) == (1, True)
    assert "no such file" in run(*line.split(), "--ephemeris", "de441.bsp").err


def test_a_kernel_before_1969(run):
    result = run("position", "Moon", "--time", "1969-07-27", "--ephemeris", DE441)
    assert angles(result) == pytest.approx([274.15903, -28.41114], abs=1e-5)
