"""Every frame behaves as astropy's do."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import ICRS, SkyCoord, SkyOffsetFrame, SphericalDifferential
from astropy.time import Time
from astropy.utils.masked import Masked

import astroprec as ap

from ..helpers import FRAMES, GIZA, distance_uas, epochs, make_frame, random_stars

pytestmark = pytest.mark.parametrize("frame_class", FRAMES)

TIME = Time("2024-03-01 20:00")
TIMES = TIME + [0, 100, 200] * u.day
MOVING = random_stars(4, moving=True)
MAS_PER_YEAR = u.mas / u.yr


def parts(coord):
    rates = coord.data.differentials.get("s")
    return coord.data.components + (rates.components if rates else ())


@pytest.mark.parametrize(
    "names",
    [
        [],
        ["distance"],
        ["radial_velocity"],
        ["distance", "radial_velocity"],
        ["pm_ra_cosdec", "pm_dec"],
        ["pm_ra_cosdec", "pm_dec", "distance"],
        ["pm_ra_cosdec", "pm_dec", "radial_velocity"],
        ["pm_ra_cosdec", "pm_dec", "distance", "radial_velocity"],
    ],
    ids="+".join,
)
@pytest.mark.parametrize("time", [TIME, TIMES[:, np.newaxis]], ids=["one", "many"])
def test_components_survive_and_none_is_invented(frame_class, names, time):
    stars = ICRS(
        MOVING.ra, MOVING.dec, **{name: getattr(MOVING, name) for name in names}
    )
    there = stars.transform_to(make_frame(frame_class, time))
    back = there.transform_to(ICRS())
    assert parts(there) == parts(back) == parts(stars)
    assert distance_uas(back, stars) < 0.01
    limits = {"distance": 1e-12 * u.pc, "radial_velocity": 1e-3 * u.m / u.s}
    for name in names:
        miss = getattr(back, name) - getattr(stars, name)
        assert np.abs(miss).max() < limits.get(name, 0.1 * MAS_PER_YEAR)


def test_other_representations_and_differentials(frame_class):
    frame = make_frame(frame_class, TIME)
    expected = MOVING.transform_to(frame)
    for representation, differential in [
        ("cartesian", "cartesian"),
        ("cylindrical", "cylindrical"),
        ("spherical", SphericalDifferential),
    ]:
        found = ICRS(MOVING.represent_as(representation, differential)).transform_to(
            frame
        )
        assert distance_uas(found, expected) < 0.01
        assert u.allclose(
            found.proper_motion, expected.proper_motion, atol=0.1 * MAS_PER_YEAR, rtol=0
        )
    vector = SkyCoord(1, 2, 3, representation_type="cartesian")
    direction = SkyCoord(vector.spherical.lon, vector.spherical.lat)
    assert (
        distance_uas(vector.transform_to(frame), direction.transform_to(frame)) < 0.01
    )


def test_array_times_broadcast_and_slice(frame_class):
    grid = MOVING[:, np.newaxis].transform_to(make_frame(frame_class, TIMES))
    assert grid.shape == (4, 3)
    one = MOVING[2].transform_to(make_frame(frame_class, TIMES[1]))
    assert grid[2, 1].frame.is_equivalent_frame(one.frame)
    assert distance_uas(grid[2, 1], one) < 0.01
    assert distance_uas(grid[:, 2].icrs, MOVING) < 0.01


def test_empty(frame_class):
    assert MOVING[:0].transform_to(make_frame(frame_class, TIME)).icrs.shape == (0,)
    assert MOVING[0].transform_to(make_frame(frame_class, TIMES[:0])).icrs.shape == (0,)


def test_nan_rows_stay_apart(frame_class):
    frame = make_frame(frame_class, TIME)
    stars = SkyCoord(
        MOVING.ra * [np.nan, 1, 1, 1],
        MOVING.dec,
        MOVING.distance * [1, np.nan, 1, 1],
        pm_ra_cosdec=MOVING.pm_ra_cosdec,
        pm_dec=MOVING.pm_dec,
        radial_velocity=MOVING.radial_velocity * [1, 1, np.nan, 1],
    )
    found = stars.transform_to(frame)
    assert np.isnan(found.data.lat).tolist() == [True, False, False, False]
    assert np.isnan(found.data.distance[1:]).tolist() == [True, False, False]
    assert np.isnan(found.radial_velocity[1:]).tolist() == [False, True, False]
    assert np.isfinite(found.proper_motion[:, 1:]).all()
    far = SkyCoord(MOVING.ra[1], MOVING.dec[1]).transform_to(frame)
    assert distance_uas(found[1], far) < 0.01
    assert distance_uas(found[2:], MOVING[2:].transform_to(frame)) < 0.01


def test_masked_rows_stay_masked(frame_class):
    stars = SkyCoord(
        Masked(MOVING.ra, mask=[1, 0, 0, 0]),
        MOVING.dec,
        Masked(MOVING.distance * [1, 1e-9, 1, 1], mask=[0, 1, 0, 0]),
    )
    time = epochs([2020, 2021, 1e7, 2023])
    time[2] = np.ma.masked
    found = stars.transform_to(make_frame(frame_class, time))
    assert found.data.lat.mask.tolist() == [True, False, True, False]
    assert found.data.distance.mask.tolist() == [False, True, False, False]
    # What lies under a mask plays no part.
    far = SkyCoord(MOVING.ra[1], MOVING.dec[1])
    assert (
        distance_uas(found[1], far.transform_to(make_frame(frame_class, time[1])))
        < 0.01
    )
    assert found.icrs.ra.mask.tolist() == [True, False, True, False]
    vectors = ICRS(MOVING.cartesian.without_differentials())
    assert (
        vectors.transform_to(make_frame(frame_class, time)).mask.tolist()
        == time.mask.tolist()
    )


def test_to_itself_when_only_the_model_differs(frame_class):
    first = MOVING.transform_to(make_frame(frame_class, TIME, precession="IAU1976"))
    target = make_frame(frame_class, TIME, precession="F03", nutation="none")
    assert distance_uas(first.transform_to(target), first) > 1000
    assert distance_uas(first.transform_to(target), MOVING.transform_to(target)) < 0.01
    assert distance_uas(first.transform_to(first.frame), first) == 0


def test_by_name(frame_class):
    name = frame_class.__name__.lower()
    stars = SkyCoord(MOVING, obstime=TIME, equinox=TIME, location=GIZA, precession="lc")
    expected = MOVING.transform_to(make_frame(frame_class, TIME, precession="LC"))
    assert distance_uas(stars.transform_to(name), expected) == 0
    assert str(getattr(stars, name).precession) == "LC"


def test_separation_and_matching(frame_class):
    stars = random_stars(30)
    frame = make_frame(frame_class, epochs(-3000), precession="Vondrak")
    there = stars.transform_to(frame)
    assert there.separation(stars, origin_mismatch="ignore").max() < 0.01 * u.uas
    pytest.importorskip("scipy")
    index, separation, _ = stars[::-1].match_to_catalog_sky(there)
    assert index.tolist() == list(range(29, -1, -1))
    assert separation.max() < 0.01 * u.uas


def test_sky_offsets_follow_the_frame_of_their_origin(frame_class):
    frame = make_frame(frame_class, epochs(-3000), precession="Vondrak")
    origin = SkyCoord(10 * u.deg, 20 * u.deg).transform_to(frame)
    star = origin.spherical_offsets_by(1 * u.deg, 2 * u.deg)
    other = make_frame(frame_class, TIME, precession="LC", nutation="IAU1980")
    offset_frame = SkyOffsetFrame(origin=origin)
    for start in (star, SkyCoord(star.icrs.frame), star.transform_to(other)):
        offset = start.transform_to(offset_frame)
        assert u.allclose([offset.lon, offset.lat], [1, 2] * u.deg, rtol=1e-12)
        assert distance_uas(offset.transform_to(other), star.transform_to(other)) < 0.01


def test_repr(frame_class):
    frame = make_frame(frame_class, ap.parse_time("12000 BCE"), precession="vondrák")
    assert repr(frame).startswith(f"<{frame_class.__name__} Frame (")
    assert "precession=Vondrak2011" in repr(frame)


def test_equivalence_across_time_scales_in_antiquity(frame_class):
    ut1 = ap.parse_time("12000 BCE")
    assert not make_frame(frame_class, ut1).is_equivalent_frame(
        make_frame(frame_class, TIME)
    )
    assert make_frame(frame_class, TIME.tai).is_equivalent_frame(
        make_frame(frame_class, TIME)
    )


def test_warns_once_for_all_that_is_out_of_range(frame_class):
    with pytest.warns(
        ap.ValidityWarning, match="IAU2006 prec.*1000 to 3000.*Vondrak2011"
    ) as record:
        MOVING.transform_to(make_frame(frame_class, epochs([[-15000], [-16000]])))
    assert len(record) == 1
    assert record[0].filename == __file__
    assert ("nutation model" in str(record[0].message)) == (
        "nutation" in frame_class.frame_attributes
    )


def test_refuses_dates_past_the_hard_limit(frame_class):
    with pytest.raises(ValueError, match=r"(equinox|obstime) reaches the year -998001"):
        MOVING.transform_to(make_frame(frame_class, "J-998001", precession="Vondrak"))


def test_bad_attributes_are_named_at_construction(frame_class):
    for name, value, error, message in [
        ("precession", "IAU2060", ValueError, "nearest is 'IAU2006'"),
        ("precession", 2006, TypeError, "precession must be"),
        ("nutation", None, TypeError, "nutation must be.*'none'"),
        ("equinox", "2560", ValueError, "equinox=.*bare number"),
        ("obstime", 2000.0, ValueError, "obstime=2000.0"),
        ("obstime", Time(0, format="mjd", scale="local"), ValueError, "obstime.*local"),
        ("location", "Giza", TypeError, "location must be an EarthLocation"),
        ("location", "100N 3E", ValueError, "out of range"),
        ("delta_t", 69.0, TypeError, "delta_t must be"),
        ("pressure", 1 * u.m, u.UnitsError, "pressure must be"),
        (
            "relative_humidity",
            50,
            ValueError,
            "relative_humidity must lie between 0 and 1",
        ),
    ]:
        if name in frame_class.frame_attributes:
            with pytest.raises(error, match=message):
                frame_class(**{name: value})


def test_a_far_calendar_string_neither_warns_nor_prints_a_warning(frame_class):
    assert "=2900-01-15" in repr(
        MOVING.transform_to(make_frame(frame_class, "2900-01-15"))
    )
