"""The commands that take a name or a place."""

import re

import astropy.units as u
import pytest
from astropy.coordinates import EarthLocation

import astroprec as ap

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
    assert re.findall(r"568 BCE\S+ \S+", out) == [
        ap.format_time(row[i]) for i in range(3)
    ]
    assert "12:00 local solar time" in out
    assert "rise     none" in run("rise", "Kochab", "--time", THEN, *BABYLON).out


def test_seasons(run):
    assert "northern solstice  432 BCE-06-28" in run("seasons", 432, "BCE").out
    assert "432 BCE-06-23" in run("seasons", -431, "--calendar", "gregorian").out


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
    assert "Moon" in (tmp_path / "then.svg").read_text()
    assert "--overwrite" in run(*words).err
