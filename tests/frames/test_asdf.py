import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import FK5, CartesianRepresentation, SkyCoord
from astropy.table import QTable
from astropy.time import Time

import astroprec as ap

from ..helpers import (
    ALL_FRAMES,
    CUSTOM,
    NUTATION_NAMES,
    PRECESSIONS,
    assert_same_motion,
    distance_uas,
    make_frame,
    random_stars,
)

asdf = pytest.importorskip("asdf")
pytest.importorskip("asdf_astropy")

STARS = random_stars(3, moving=True)


@pytest.fixture
def round_trip(tmp_path):
    def round_trip(item):
        asdf.AsdfFile({"item": item}).write_to(tmp_path / "a.asdf")
        with asdf.open(tmp_path / "a.asdf", lazy_load=False, memmap=False) as file:
            return file["item"]

    return round_trip


def test_every_model(round_trip):
    models = [*PRECESSIONS, *map(ap.get_nutation, NUTATION_NAMES)]
    found = round_trip(models)
    assert found == models
    assert list(map(type, found)) == list(map(type, models))


@pytest.mark.parametrize("frame_class", ALL_FRAMES)
@pytest.mark.parametrize(
    ("time", "model"),
    [
        (Time("J-10000.123456789"), "Vondrak2011"),
        (ap.parse_time(["2560 BCE-06-21 22:00", "12000 BCE", "AD 1"]), "Vondrak2010"),
        (Time("2020-01-01T01:02:03.456789"), CUSTOM),
    ],
    ids=["epoch", "dates", "utc"],
)
def test_every_frame(frame_class, time, model, round_trip):
    frame = make_frame(
        frame_class, time, precession=model, nutation="none", delta_t=9 * u.s
    )
    coord = STARS.transform_to(frame)
    bare, with_data, sky, table = round_trip(
        [frame, coord.frame, coord, QTable({"c": coord})]
    )
    assert not bare.has_data
    assert bare.is_equivalent_frame(frame)
    for found in (with_data, sky.frame, table["c"].frame):
        assert found.is_equivalent_frame(coord.frame)
        assert distance_uas(SkyCoord(found).icrs, STARS) < 0.01
        assert_same_motion(found, coord)


def test_defaults_representation_and_masked_times(round_trip):
    time = Time(np.ma.array([2000.5, 2001], mask=[False, True]), format="jyear")
    found = round_trip(ap.TrueEcliptic(equinox=time, representation_type="cartesian"))
    assert found.equinox.mask.tolist() == [False, True]
    assert found.equinox[0] == time[0]
    assert found.is_frame_attr_default("precession")
    assert found.representation_type is CartesianRepresentation


@pytest.mark.parametrize(
    "text",
    [
        "4 July 2020",
        "2560 BCE-06-21 22:00:00.123456 TT",
        ["2560 BCE", "4 July 2020"],
        np.ma.array(["2560 BCE", "?"], mask=[False, True]),
    ],
    ids=str,
)
def test_astropys_time_in_the_historical_format(text, round_trip):
    time = Time(text)
    where = np.ones(time.shape) * u.deg
    alone, table, sky, frame, ours = round_trip(
        [
            time,
            QTable({"t": time.reshape(-1)}),
            SkyCoord(where, where, obstime=time.copy()),
            FK5(equinox=time.copy()),
            SkyCoord(where, where, frame=ap.MeanEcliptic(equinox=time)),
        ]
    )
    for found in (alone, table["t"], sky.obstime, frame.equinox, ours.equinox):
        assert (found.format, found.scale) == ("historical", time.scale)
        assert np.all(found.mask == time.mask)
        assert np.all(found == time)


def test_propagated_stars(round_trip):
    moved = ap.propagate(SkyCoord(STARS, obstime="J2016"), "J-10000")
    assert round_trip(moved).obstime == moved.obstime


def test_other_coordinates_are_left_to_asdf_astropy(round_trip, tmp_path):
    round_trip(SkyCoord(STARS, obstime="J2016"))
    assert b"astroprec" not in (tmp_path / "a.asdf").read_bytes()
