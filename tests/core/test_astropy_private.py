"""The private parts of astropy that we lean on.

A failure here means that astropy has changed one: mend astroprec/_core/_astropy.py.
"""

import pickle
from importlib.resources import files

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    FK5,
    BaseCoordinateFrame,
    Distance,
    EarthLocation,
    Latitude,
    Longitude,
    SkyCoord,
    SphericalRepresentation,
)
from astropy.table import QTable
from astropy.time import Time
from astropy.utils import iers
from astropy.utils.masked import Masked

import astroprec as ap
from astroprec._core import _astropy as private

from ..helpers import random_stars


def test_time_keeps_ut1_minus_utc_in__delta_ut1_utc():
    time = Time("2020-01-01")
    assert private.stored_ut1_minus_utc(time) is None
    time.delta_ut1_utc = 0.25
    assert private.stored_ut1_minus_utc(time) == 0.25


def test_time_keeps_its_date_in__time():
    time = Time("2020-01-01 03:04:05")
    assert private.julian_date_of(time) == (time.jd1, time.jd2)


class HourLater(private.ConvertingTime):
    def converted(self, scale):
        return Time(self.jd1, self.jd2 + 1 / 24, format="jd", scale=scale)

    def comparable(self, other):
        return self.tt, other


def test_time_converts_in__set_scale_and_compares_in__time_comparison():
    time = HourLater("2020-01-01", scale="tai")
    assert (type(time.tt), time.tt.iso) == (HourLater, "2020-01-01 01:00:00.000")
    assert time.plain() < Time("2020-01-01 00:30", scale="tt")
    assert not time.tt.plain() < Time("2020-01-01 00:30", scale="tt")
    assert ap.parse_time("2560 BCE") < Time("2560 BCE-01-01 18:00", scale="tt")
    assert ap.parse_time("2560 BCE") > Time("2560 BCE-01-01 17:00", scale="tt")


def test_a_frame_prints_an_attribute_by__astropy_repr_in_frame():
    time = HourLater(2451545.0, format="jd", scale="tt")
    assert "equinox=2000-01-01 12:00:00.000 TT" in repr(FK5(equinox=time))


def test_time_tries_formats_in__get_time_fmt():
    assert not private.GuessedFormat._is_being_guessed()
    assert Time("2010-01", format="historical") == Time("2010-01-01")
    with pytest.raises(ValueError, match="left to astropy"):
        Time("2010-01")


def test_time_asks_a_format_to__fill_masked_values():
    dates = np.ma.array(["J-2500 TCB", "?"], mask=[False, True])
    assert Time(dates).unmasked[1] == Time(dates[0])


def test_a_list_of_times_is_joined_by_the_format__astropy_time():
    times = np.array([Time("J2000"), Time("J2001")], dtype=object)
    joined = private.time_format_of_list(times, None, None, 3, "*", "*")
    assert (joined.jd1 + joined.jd2).tolist() == [2451545.0, 2451910.25]


def test_masked_arrays_come_back_from_a_pickle():
    back = pickle.loads(pickle.dumps(Masked(np.array([1.0, 2]), mask=[True, False])))
    assert (back.unmasked.tolist(), back.mask.tolist()) == ([1, 2], [True, False])


def test_solar_system_has__get_kernel():
    path = str(files("skyfield") / "tests/data/de441-1969.bsp")
    with private.open_named_kernel(path) as kernel:
        assert (0, 10) in kernel.pairs


def test_earth_orientation_table_keeps_its_table_in__value():
    table = iers.IERS_B.open()
    with iers.earth_orientation_table.set(table):
        assert private.chosen_iers_table() is table


def test_frames_compare_attributes_with__frameattr_equiv():
    assert private.attributes_equivalent([1, 2] * u.m, [100, 200] * u.cm)
    assert not private.attributes_equivalent(1 * u.m, None)


def test_time_info_has__represent_as_dict_and__construct_from_dict():
    time = Time(["J2000.123456789", "J2001"])
    time.delta_ut1_utc, time.delta_tdb_tt = 0.25, 0.001
    saved = private.as_dict(time)
    assert saved.keys() >= set(private.TIME_ARRAYS)
    back = private.time_from_dict(saved)
    assert np.all(back == time)
    assert (back.delta_ut1_utc, back.delta_tdb_tt) == (0.25, 0.001)


def test_frame_info_has__represent_as_dict():
    frame = FK5(1 * u.deg, 2 * u.deg, equinox="J1990")
    assert FK5(**private.as_dict(frame)) == frame


def test_writers_set__serialize_context_and_heed_the_class_we_name(tmp_path):
    frame = ap.MeanEcliptic([1] * u.deg, [2] * u.deg)
    assert frame.info.file_format is None
    QTable({"frame": frame}).write(tmp_path / "a.ecsv")
    assert isinstance(QTable.read(tmp_path / "a.ecsv")["frame"], SkyCoord)


def test_angles_and_representations_can_be_made_without_checks():
    parts = {
        "lon": private.unchecked_angle(Longitude, np.array([0.0, 6.0])),
        "lat": private.unchecked_angle(Latitude, np.array([-1.0, 1.0])),
        "distance": Distance([1, 2] * u.pc),
    }
    data = private.unchecked_representation(SphericalRepresentation, parts)
    expected = SphericalRepresentation([0, 6] * u.rad, [-1, 1] * u.rad, [1, 2] * u.pc)
    assert repr(data) == repr(expected)
    assert vars(data).keys() == vars(expected).keys()
    assert data.lon.wrap_angle == expected.lon.wrap_angle
    assert (data.to_cartesian() == expected.to_cartesian()).all()


def test_velocities_can_be_added_in_place():
    data = random_stars(2, moving=True).data
    frame = private.realized(ap.MeanEcliptic(), data.copy())
    expected = ap.MeanEcliptic().realize_frame(data)
    assert repr(frame) == repr(expected)
    # Astropy's own frame has no state that ours lacks, apart from caches.
    assert vars(expected).keys() - vars(frame).keys() <= {"cache"}
    assert (frame.velocity.d_xyz == expected.velocity.d_xyz).all()


@pytest.mark.parametrize("is_masked", [False, True])
def test_a_copy_of_a_frame_equals_astropys_but_stays_broadcast(is_masked):
    time = Time([58000.0, 58001, 58002], format="mjd")
    pressure = [900, 950, 1000] * u.hPa
    if is_masked:
        time[1], pressure = np.ma.masked, Masked(pressure, [True, False, False])
    frame = ap.Horizontal(
        [[1], [2]] * u.deg,
        3 * u.deg,
        obstime=time,
        location=EarthLocation.from_geodetic([[10], [20]], 30),
        pressure=pressure,
        eop=ap.EOP(xp=[0.1, 0.2, 0.3] * u.arcsec),
    )
    frame.info.name = "seen"
    copy, expected = frame.copy(), BaseCoordinateFrame._apply(frame, "copy")
    assert vars(copy).keys() - {"cache"} == vars(expected).keys() - {"cache"}
    assert repr(copy) == repr(expected)
    assert copy.info.name == "seen"
    assert (copy.mask == expected.mask).all()
    assert (copy.eop.xp == expected.eop.xp).all()

    assert copy.obstime.jd1.strides[0] == copy.pressure.strides[0] == 0
    assert copy.location.strides[1] == 0
    assert not np.shares_memory(np.asarray(copy.pressure), np.asarray(pressure))
    copy.data.lat[0, 0] = 4 * u.deg
    assert copy.data.lat[0, 1] == frame.data.lat[0, 0] == 3 * u.deg
