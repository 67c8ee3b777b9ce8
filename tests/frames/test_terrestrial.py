"""The terrestrial frame, and the rotation of states between geocentric frames."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates as coords
from astropy.coordinates import GCRS, ITRS, SkyCoord
from astropy.table import QTable
from astropy.time import Time
from astropy.utils import iers
from astropy.utils.masked import Masked

import astroprec as ap

from ..helpers import GIZA, directions, distance_uas, make_frame, random_stars

RANDOM = np.random.default_rng(22)
COUNT = 40
# Away from midnight, where the rates of the IERS's daily values change
TIMES = Time(
    RANDOM.integers(46000, 60000, COUNT), RANDOM.uniform(0.1, 0.9, COUNT), format="mjd"
)
POSITIONS = RANDOM.normal(0, 2e7, (COUNT, 3))
VELOCITIES = RANDOM.normal(0, 3e3, (COUNT, 3))
GEOCENTRIC = [
    ap.ApparentEcliptic,
    ap.ApparentEquatorial,
    ap.CelestialIntermediate,
    ap.Terrestrial,
]
METRES_PER_SECOND = u.m / u.s


def state(position=POSITIONS, velocity=VELOCITIES):
    rates = coords.CartesianDifferential(velocity * METRES_PER_SECOND, xyz_axis=-1)
    return coords.CartesianRepresentation(
        position * u.m, xyz_axis=-1, differentials=rates
    )


def position_of(coord):
    return coord.cartesian.get_xyz(-1).to_value(u.m)


def velocity_of(coord):
    return coord.velocity.get_d_xyz(-1).to_value(METRES_PER_SECOND)


def assert_state(coord, position, velocity, metres=1e-6, speed=1e-6):
    assert np.abs(position_of(coord) - position).max() < metres
    assert np.abs(velocity_of(coord) - velocity).max() < speed


def erfa_matrix(frame_class, time, nutation="IAU2006"):
    table = iers.earth_orientation_table.get()
    tt, ut1 = (time.tt.jd1, time.tt.jd2), (time.ut1.jd1, time.ut1.jd2)
    pole = [angle.to_value(u.rad) for angle in table.pm_xy(time)]
    if nutation == "observed":
        offsets = [angle.to_value(u.rad) for angle in table.dcip_xy(time)]
        X, Y = np.add(erfa.xys06a(*tt)[:2], offsets)
        # c2txy has the CIO locator of IAU 2000; the IERS Conventions have IAU 2006's.
        to_intermediate = erfa.c2ixys(X, Y, erfa.s06(*tt, X, Y))
        wobble = erfa.pom00(*pole, erfa.sp00(*tt))
        return erfa.c2tcio(to_intermediate, erfa.era00(*ut1), wobble)
    if frame_class is ap.Terrestrial:
        return erfa.c2t06a(*tt, *ut1, *pole)
    if frame_class is ap.CelestialIntermediate:
        return erfa.c2i06a(*tt)
    if frame_class is ap.ApparentEquatorial:
        return erfa.pnm06a(*tt)
    return erfa.rx(erfa.obl06(*tt) + erfa.nut06a(*tt)[1], erfa.pnm06a(*tt))


def erfa_state(frame_class, nutation="IAU2006"):
    """Rotate the sample, with the matrix's rate from a sixth-order difference."""

    def at(seconds):
        return erfa_matrix(frame_class, TIMES + seconds * u.s, nutation)

    weights = {300: 45, 600: -9, 900: 1}
    rate = sum(w * (at(s) - at(-s)) for s, w in weights.items()) / (60 * 300)
    velocity = erfa.rxp(at(0), VELOCITIES) + erfa.rxp(rate, POSITIONS)
    return erfa.rxp(at(0), POSITIONS), velocity


@pytest.mark.parametrize("nutation", ["IAU2006", "observed"])
@pytest.mark.parametrize(
    "mjd", [np.linspace(45800, 60000, 500), np.linspace(58000, 58007, 2000), 55000.25]
)
def test_the_axes_are_erfas(nutation, mjd):
    time = Time(mjd, format="mjd")
    stars = GCRS(random_stars(time.size).data, obstime=time)
    found = stars.transform_to(ap.Terrestrial(obstime=time, nutation=nutation))
    matrix = erfa_matrix(ap.Terrestrial, time, nutation)
    assert distance_uas(found, erfa.rxp(matrix, directions(stars))) < 0.01


def test_the_observed_pole_against_c2txy():
    table = iers.earth_orientation_table.get()
    tt, ut1 = (TIMES.tt.jd1, TIMES.tt.jd2), (TIMES.ut1.jd1, TIMES.ut1.jd2)
    x, y, dX, dY = (
        a.to_value(u.rad) for a in table.pm_xy(TIMES) + table.dcip_xy(TIMES)
    )
    X, Y = np.add(erfa.xys06a(*tt)[:2], [dX, dY])
    matrix = erfa.c2txy(*tt, *ut1, X, Y, x, y)

    stars = GCRS(random_stars(COUNT).data, obstime=TIMES)
    found = stars.transform_to(ap.Terrestrial(obstime=TIMES, nutation="observed"))
    assert distance_uas(found, erfa.rxp(matrix, directions(stars))) < 0.15
    # All of that is the step from IAU 2000's CIO locator to IAU 2006's.
    matrix = erfa.rz(erfa.s00(*tt, X, Y) - erfa.s06(*tt, X, Y), matrix)
    assert distance_uas(found, erfa.rxp(matrix, directions(stars))) < 0.01


@pytest.mark.parametrize(
    ("frame_class", "nutation"),
    [*((each, "IAU2006") for each in GEOCENTRIC), (ap.Terrestrial, "observed")],
)
@pytest.mark.parametrize("form", ["cartesian", "spherical"])
def test_a_state_is_erfas_with_its_rate(frame_class, nutation, form):
    start = GCRS(state(), obstime=TIMES)
    start = start.realize_frame(start.represent_as(form, form))
    found = start.transform_to(frame_class(obstime=TIMES, nutation=nutation))
    assert_state(found, *erfa_state(frame_class, nutation), speed=2e-7)
    assert_state(found.transform_to(GCRS(obstime=TIMES)), POSITIONS, VELOCITIES)


def test_vallados_example():
    """Vallado, Fundamentals of Astrodynamics and Applications: ITRF to GCRF."""
    time = Time("2004-04-06 07:51:28.386009")
    fixed = state(
        np.array([-1033479.3830, 7901295.2754, 6380356.5958]),
        np.array([-3225.636520, -2872.451450, 5531.924446]),
    )
    found = SkyCoord(ap.Terrestrial(fixed, obstime=time, nutation="observed")).gcrs
    miss = position_of(found) - [5102508.9529, 6123011.3991, 6378136.9338]
    assert np.linalg.norm(miss) < 0.5
    miss = velocity_of(found) - [-4743.220157, 790.536497, 5533.755727]
    assert np.linalg.norm(miss) < 1e-3


@pytest.mark.parametrize("source", GEOCENTRIC)
def test_among_our_frames(source):
    start = SkyCoord(source(state(*erfa_state(source)), obstime=TIMES))
    found = start.transform_to(ap.Terrestrial(obstime=TIMES.tt, nutation="observed"))
    assert_state(found, *erfa_state(ap.Terrestrial, "observed"))
    back = found.transform_to(source(obstime=TIMES), merge_attributes=False)
    assert_state(back, position_of(start), velocity_of(start))


@pytest.mark.parametrize(
    "other",
    [ITRS, coords.TEME, coords.CIRS, coords.TETE, coords.PrecessedGeocentric],
)
def test_with_astropys_other_geocentric_frames(other):
    start, ours = other(state(), obstime=TIMES), ap.Terrestrial(obstime=TIMES)
    found, expected = start.transform_to(ours), start.transform_to(ITRS(obstime=TIMES))
    # Astropy's own finite differences leave some micrometres a second.
    assert_state(found, position_of(expected), velocity_of(expected), speed=1e-5)
    back = found.transform_to(other(obstime=TIMES))
    assert_state(back, POSITIONS, VELOCITIES, speed=1e-5)


@pytest.mark.parametrize("date", ["10000 BCE", "1900-01-01", "2045-06-07", "J20000"])
@pytest.mark.parametrize("delta_t", [None, 1000 * u.s])
@pytest.mark.filterwarnings("ignore:The IERS table covers")
def test_at_any_epoch(date, delta_t):
    time = ap.parse_time(date)
    models = {"precession": "Vondrak2011", "nutation": "none", "delta_t": delta_t}
    matrix = ap.Orientation(time, **models).terrestrial_matrix
    # As far as the Moon, and with no velocity too
    for data in (state(), state(10 * POSITIONS).without_differentials()):
        start = GCRS(data, obstime=time)
        found = start.transform_to(ap.Terrestrial(obstime=time, **models))
        assert np.abs(position_of(found) - position_of(start) @ matrix.T).max() < 1e-6
        back = found.transform_to(GCRS(obstime=time))
        assert np.abs(position_of(back) - position_of(start)).max() < 1e-6


def test_delta_t_turns_the_ground():
    start = GCRS(state(), obstime="J1000")
    first, second = (
        start.transform_to(ap.Terrestrial(obstime="J1000", delta_t=seconds * u.s))
        for seconds in (0, 100)
    )
    turn = (second.spherical.lon - first.spherical.lon).wrap_at("180d")
    assert u.allclose(turn, 100 * 15.04106718 * u.arcsec, rtol=1e-8)


def test_a_station_moves_as_astropy_has_it():
    at_rest = state(u.Quantity(GIZA.geocentric).to_value(u.m), np.zeros(3))
    found = SkyCoord(ap.Terrestrial(at_rest, obstime=TIMES)).gcrs
    position, velocity = GIZA.get_gcrs_posvel(TIMES)
    # Astropy leaves out precession and the length of the day here.
    assert_state(found, position.xyz.value.T, velocity.xyz.value.T, speed=1e-4)


@pytest.mark.parametrize("location", [None, GIZA])
@pytest.mark.parametrize("body", ["stars", "moon"])
def test_from_the_icrs_it_is_the_twin_of_itrs(location, body):
    target = random_stars(COUNT).frame
    if body == "moon":
        target = coords.get_body("moon", TIMES).icrs.frame
    found = target.transform_to(ap.Terrestrial(obstime=TIMES, location=location))
    expected = target.transform_to(ITRS(obstime=TIMES, location=location))
    limit = 0.1 if body == "stars" else 2
    assert distance_uas(found, expected) < limit
    assert distance_uas(found.transform_to(coords.ICRS()), target) < 0.01


def test_another_time_goes_through_the_barycentre():
    start, later = SkyCoord(GCRS(state(), obstime=TIMES)), TIMES + 1 * u.s
    found = start.transform_to(ap.Terrestrial(obstime=later))
    expected = start.transform_to(ITRS(obstime=later))
    assert_state(found, position_of(expected), velocity_of(expected), 0.01, 0.01)


def test_a_satellite_in_the_sky_of_a_site():
    from_site = state(POSITIONS - u.Quantity(GIZA.geocentric).to_value(u.m))
    found, expected = (
        fixed(from_site, obstime=TIMES, location=GIZA).transform_to(
            sky(obstime=TIMES, location=GIZA)
        )
        for fixed, sky in [(ap.Terrestrial, ap.Horizontal), (ITRS, coords.AltAz)]
    )
    assert distance_uas(found, expected) < 5


@pytest.mark.parametrize("distance", [None, 10 * u.pc, 4e5 * u.km])
def test_the_place_that_has_a_body_overhead(distance):
    time = ap.parse_time("2560 BCE-06-21 22:00")
    settings = {"obstime": time, "precession": "Vondrak2011"}
    body = SkyCoord(ap.ApparentEquatorial(30 * u.deg, 50 * u.deg, distance, **settings))
    place = body.terrestrial.earth_location
    ground = coords.EarthLocation.from_geodetic(place.lon, place.lat)
    seen = body.transform_to(ap.Horizontal(location=ground))
    # The site's own motion causes an aberration of 0.2 arcsec.
    assert seen.zen < 1 * u.arcsec


@pytest.mark.parametrize("frame_class", [ap.Terrestrial, coords.ITRS])
def test_a_place_of_any_date_serves_as_a_location(frame_class):
    place = SkyCoord(frame_class(GIZA.itrs.cartesian, obstime="2021-03-04"))
    for given in (place, place.frame):
        assert ap.Horizontal(location=given).location == GIZA


def test_earth_location():
    data = state().without_differentials()
    found = ap.Terrestrial(data, location=GIZA).earth_location
    expected = ITRS(data, location=GIZA).earth_location
    assert u.allclose(u.Quantity(found.geocentric), u.Quantity(expected.geocentric))

    some_unknown = coords.SphericalRepresentation(
        10 * u.deg, 0 * u.deg, [np.nan, 7000] * u.km
    )
    heights = ap.Terrestrial(some_unknown).earth_location.height
    assert u.allclose(heights, [0, 621.863] * u.km, atol=1 * u.mm)


@pytest.mark.parametrize("frame_class", GEOCENTRIC)
def test_masks(frame_class):
    time = TIMES[:4].copy()
    time[0] = np.ma.masked
    position, velocity = Masked(POSITIONS[:4]), Masked(VELOCITIES[:4])
    position.mask[1, 0] = velocity.mask[2, 1] = True
    start = GCRS(state(position, velocity), obstime=time)
    found = start.transform_to(frame_class(obstime=time)).data
    assert found.z.mask.tolist() == [True, True, False, False]
    assert found.differentials["s"].d_z.mask.tolist() == [True, True, True, False]
    expected = erfa_state(frame_class)[0][2:4]
    assert np.abs(found.get_xyz(-1)[2:].value - expected).max() < 1e-6


def test_shapes_and_the_centre_itself():
    time = TIMES[:3, np.newaxis]
    found = GCRS(state(), obstime=time).transform_to(ap.Terrestrial(obstime=time))
    assert found.shape == (3, COUNT)
    assert (
        np.abs(position_of(found[2, 2]) - erfa_state(ap.Terrestrial)[0][2]).max() < 1e-6
    )

    empty = GCRS(state()[:0], obstime=TIMES[:0])
    assert empty.transform_to(ap.Terrestrial(obstime=TIMES[:0])).shape == (0,)

    centre = SkyCoord(GCRS(state(np.zeros(3), np.array([3.0, 0, 4])))).terrestrial
    assert np.linalg.norm(velocity_of(centre)) == pytest.approx(5)


@pytest.mark.parametrize(
    "names",
    [
        (),
        ("distance",),
        ("pm_ra_cosdec", "pm_dec"),
        ("distance", "pm_ra_cosdec", "pm_dec"),
        ("radial_velocity",),
        ("pm_ra_cosdec", "pm_dec", "radial_velocity"),
    ],
)
def test_a_star_keeps_the_components_that_it_has(names):
    full = random_stars(3, moving=True)
    stars = SkyCoord(full.ra, full.dec, **{name: getattr(full, name) for name in names})
    found = stars.transform_to(make_frame(ap.Terrestrial, TIMES[0]))
    assert "Terrestrial" in repr(found)
    assert found.earth_location.shape == (3,)
    assert distance_uas(found.terrestrial, found) < 0.01
    back = found.frame.transform_to(coords.ICRS())
    assert distance_uas(back, stars) < 0.01
    for name in names:
        assert u.allclose(getattr(back, name), getattr(stars, name), rtol=1e-3)


@pytest.mark.parametrize("suffix", ["ecsv", "fits"])
def test_a_saved_state(suffix, tmp_path):
    stopped = ap.ObservedNutation("2020-01-01")
    frame = ap.Terrestrial(obstime=TIMES, nutation=stopped)
    saved = SkyCoord(GCRS(state(), obstime=TIMES)).transform_to(frame)
    QTable({"state": saved}).write(tmp_path / f"states.{suffix}")
    found = QTable.read(tmp_path / f"states.{suffix}")["state"]
    assert_state(found.gcrs, POSITIONS, VELOCITIES)


def test_warnings_are_given_once():
    start = GCRS(state(), obstime="J-9000")
    with pytest.warns(ap.ValidityWarning, match="IAU2006 precession") as caught:
        start.transform_to(ap.Terrestrial(obstime="J-9000"))
    assert len(caught) == 1


@pytest.mark.filterwarnings("ignore::erfa.ErfaWarning")
def test_astropys_bodies_outside_its_tables():
    # Astropy takes this for a TT that is 27 minutes early.
    time = Time("1000-01-01")
    frame = ap.ApparentEquatorial(obstime=time)
    sun = coords.get_body("sun", time).transform_to(frame)
    assert distance_uas(sun, ap.get_body("sun", time)) < 0.5e6
    with pytest.warns(ap.ValidityWarning, match="astroprec.get_body"):
        coords.get_body("moon", time).transform_to(frame)
