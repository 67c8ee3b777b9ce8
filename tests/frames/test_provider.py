"""Astropy's own frames under ModelAstrom, against plain astropy and our twin frames."""

import pickle
import warnings
from contextlib import contextmanager
from importlib.resources import files

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates as coords
from astropy.coordinates.erfa_astrom import ErfaAstrom, erfa_astrom
from astropy.time import Time
from astropy.utils.masked import Masked

import astroprec as ap

from ..helpers import CUSTOM, GIZA, distance_uas, random_stars, run_python

# Throughout the IERS table, and on both sides of a leap second
MJD = np.r_[np.linspace(41700.1, 60500.7, 38), 57753.9999, 57754.0001]
TIME = Time(MJD, format="mjd", scale="utc")
STARS = random_stars(len(TIME))
WEATHER = {
    "pressure": 990 * u.hPa,
    "temperature": 25 * u.deg_C,
    "relative_humidity": 0.3,
    "obswl": 550 * u.nm,
}
ORBITING = {"obsgeoloc": [7e3, 0, 1e3] * u.km, "obsgeovel": [0, 7, 1] * u.km / u.s}
ASTROPY_FRAMES = [
    (coords.AltAz, {"location": GIZA}),
    (coords.AltAz, {"location": GIZA} | WEATHER),
    (coords.HADec, {"location": GIZA} | WEATHER),
    (coords.CIRS, {}),
    (coords.CIRS, {"location": GIZA}),
    (coords.GCRS, {}),
    (coords.GCRS, ORBITING),
]
TWINS = [
    (coords.AltAz, ap.Horizontal),
    (coords.HADec, ap.LocalEquatorial),
    (coords.CIRS, ap.CelestialIntermediate),
]
LONG_TERM = {"precession": "Vondrak2011"}
ARCSEC = 1e6  # in microarcseconds

# Astropy's own code complains of far dates, with or without us.
ignore_astropys_doubts = pytest.mark.filterwarnings(
    "ignore::erfa.ErfaWarning", "ignore:Tried to get polar motions"
)


def provider(*args, **kwargs):
    return erfa_astrom.set(ap.ModelAstrom(*args, **kwargs))


def plain_time(year, scale):
    return Time(*erfa.epj2jd(year), format="jd", scale=scale)


@contextmanager
def validity_warnings():
    """Collect the texts of the ValidityWarnings."""
    texts = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ap.ValidityWarning)
        yield texts
    texts += [str(each.message) for each in caught]


@pytest.mark.parametrize(("frame_class", "attributes"), ASTROPY_FRAMES)
@pytest.mark.parametrize(
    "time",
    [
        TIME,
        TIME[7],
        Time(58000 + np.linspace(0, 20, 40 * 5).reshape(5, 40), format="mjd"),
    ],
    ids=["scattered", "one", "dense"],
)
def test_default_models_equal_astropy_both_ways(frame_class, attributes, time):
    frame = frame_class(obstime=time, **attributes)
    expected = STARS.frame.transform_to(frame)
    expected_back = expected.transform_to(coords.ICRS())
    with provider():
        found = STARS.frame.transform_to(frame)
        back = expected.transform_to(coords.ICRS())
    assert found.shape == expected.shape
    assert distance_uas(found, expected) < 0.05
    assert distance_uas(back, expected_back) < 0.05


def test_many_scattered_dates_equal_astropy():
    """So many dates take the fast sum of the orbit, which is good to a metre."""
    time = Time(np.linspace(41700.1, 60500.7, 1100), format="mjd")
    frame = coords.AltAz(obstime=time, location=GIZA)
    star = coords.SkyCoord(10 * u.deg, 20 * u.deg, 1.3 * u.pc)
    satellite = coords.GCRS(10 * u.deg, 20 * u.deg, 7000 * u.km, obstime=time)
    with provider():
        found = star.transform_to(frame), satellite.transform_to(frame)
    assert distance_uas(found[0], star.transform_to(frame)) < 0.05
    # Astropy's own way through the barycentre rounds to 0.03 mm.
    miss = found[1].cartesian - satellite.transform_to(frame).cartesian
    assert miss.norm().max() < 0.2 * u.mm


@pytest.mark.parametrize("scale", ["tt", "tai", "tdb", "tcb", "tcg", "ut1"])
def test_any_time_scale(scale):
    time = Time(MJD[:-2], format="mjd", scale=scale)
    frame = coords.AltAz(obstime=time, location=GIZA)
    with provider():
        found = STARS[0].transform_to(frame)
    assert distance_uas(found, STARS[0].transform_to(frame)) < 0.05


@pytest.mark.parametrize("frame_class", [coords.AltAz, coords.HADec])
def test_cirs_to_observed_equals_astropy(frame_class):
    cirs = coords.CIRS(STARS.data, obstime=TIME, location=GIZA)
    frame = frame_class(obstime=TIME, location=GIZA, **WEATHER)
    expected = cirs.transform_to(frame)
    expected_back = expected.transform_to(cirs)
    with provider():
        assert distance_uas(cirs.transform_to(frame), expected) < 0.05
        assert distance_uas(expected.transform_to(cirs), expected_back) < 0.05


@pytest.mark.parametrize(
    ("method", "frame", "fields"),
    [
        ("apco", coords.AltAz(obstime=TIME, location=GIZA, **WEATHER), "pmt eb v bpn"),
        ("apcs", coords.GCRS(obstime=TIME, **ORBITING), "pmt eb eh em v bm1 bpn"),
        ("apio", coords.HADec(obstime=TIME, location=GIZA), "along xpl diurab eral"),
    ],
)
def test_parameters_equal_astropys(method, frame, fields):
    found = getattr(ap.ModelAstrom(), method)(frame)
    expected = getattr(ErfaAstrom(), method)(frame)
    assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
    for name in fields.split():
        np.testing.assert_allclose(found[name], expected[name], rtol=0, atol=2e-13)


@pytest.mark.parametrize(("frame_class", "twin_class"), TWINS)
@pytest.mark.parametrize(
    ("time", "models"),
    [
        (TIME, {"precession": "LC", "nutation": "Escapa2014"}),
        (TIME[12:], {"nutation": "observed"}),
        (TIME[3], {"precession": CUSTOM, "nutation": "none"}),
        (plain_time(1900, "utc"), {}),
        (plain_time(2100, "utc"), {}),
        (plain_time(-567, "ut1"), LONG_TERM),
        (plain_time([-10_000, -2559, 2020], "utc"), LONG_TERM),
        (plain_time(-10_000, "tt"), LONG_TERM),
        (ap.parse_time(["2560 BCE", "10000 BCE"]), LONG_TERM),
        (plain_time(-500_000, "ut1"), {"precession": "Integrated", "nutation": "none"}),
    ],
)
def test_other_models_equal_our_twin_frames(frame_class, twin_class, time, models):
    stars = STARS.frame[:, np.newaxis]
    expected = stars.transform_to(twin_class(obstime=time, location=GIZA, **models))
    frame = frame_class(obstime=time, location=GIZA)
    with provider(**models):
        found = stars.transform_to(frame)
        back = frame.realize_frame(expected.data).transform_to(coords.ICRS())
        intermediate = stars.transform_to(coords.CIRS(obstime=time, location=GIZA))
        in_two_steps = intermediate.transform_to(frame)
    assert distance_uas(found, expected) < 0.05
    assert distance_uas(in_two_steps, expected) < 0.05
    # Astropy undoes the aberration in two passes only, which leaves 0.1 microarcsec.
    assert distance_uas(back, stars) < 0.2


@pytest.mark.parametrize(
    ("date", "limit_mas"), [("568 BCE", 1e-4), ("2560 BCE", 0.4), ("10000 BCE", 6)]
)
def test_the_nearest_stars_parallax_is_seen_from_astropys_earth(date, limit_mas):
    """These are the limits that the manual states."""
    time = ap.parse_time(date) + np.arange(0, 360, 30) * u.day
    stars = coords.SkyCoord(STARS.ra, STARS.dec, 1.3 * u.pc)[:, np.newaxis]
    with provider(**LONG_TERM):
        found = stars.transform_to(coords.AltAz(obstime=time, location=GIZA))
    twin = ap.Horizontal(obstime=time, location=GIZA, **LONG_TERM)
    assert distance_uas(found, stars.transform_to(twin)) < limit_mas * 1000


@pytest.mark.parametrize("scale", ["tt", "ut1", "utc"])
@pytest.mark.parametrize("year", [1500, 2020])
def test_own_delta_t(scale, year):
    place = {"obstime": plain_time(year, scale), "location": GIZA}
    delta_t = [[100], [500]] * u.s
    with provider(delta_t=delta_t):
        found = STARS.transform_to(coords.AltAz(**place))
    expected = STARS.transform_to(ap.Horizontal(**place, delta_t=delta_t))
    assert distance_uas(found, expected) < 0.05


@pytest.mark.parametrize(("year", "name"), [(2020, "IAU2006"), (-2559, "Vondrak2011")])
def test_none_chooses_the_precession_by_date(year, name):
    place = {"obstime": plain_time(year, "tt"), "location": GIZA}
    with provider(None):
        found = STARS.transform_to(coords.AltAz(**place))
    expected = STARS.transform_to(ap.Horizontal(**place, precession=name))
    assert distance_uas(found, expected) < 0.05


def test_times_places_and_weather_broadcast():
    sites = coords.EarthLocation.from_geodetic([[0], [100], [200]], [[-60], [10], [60]])
    sites = sites.to(u.km)
    time = np.broadcast_to(TIME[:4, np.newaxis, np.newaxis], (4, 3, 2))
    frame = coords.AltAz(obstime=time, location=sites, pressure=[0, 900] * u.hPa)
    with provider():
        found = STARS[0].transform_to(frame)
        assert STARS[0].transform_to(frame[:0]).shape == (0, 3, 2)
    assert found.shape == (4, 3, 2)
    assert distance_uas(found, STARS[0].transform_to(frame)) < 0.05


@pytest.mark.parametrize("masked", ["obstime", "location", "pressure"])
@pytest.mark.parametrize("source", [coords.ICRS, coords.CIRS, coords.GCRS])
def test_masks(masked, source):
    mask = [False, True]
    x, y, z = (np.repeat(part, 2) for part in GIZA.geocentric)
    plain = {"obstime": TIME[:2], "location": GIZA, "pressure": 900 * u.hPa}
    with_mask = {
        "obstime": Time(Masked(MJD[:2], mask=mask), format="mjd"),
        "location": coords.EarthLocation(Masked(x, mask=mask), y, z),
        "pressure": Masked([900, 900] * u.hPa, mask=mask),
    }
    frame = coords.AltAz(**plain | {masked: with_mask[masked]})
    star = source(STARS[0].data)
    with provider():
        found = star.transform_to(frame)
    assert found.mask.tolist() == mask
    assert distance_uas(found[0], star.transform_to(coords.AltAz(**plain))[0]) < 0.05


def test_a_masked_time_far_from_today_in_the_gcrs():
    time = Time(Masked([15000.0, 15001.0], mask=[False, True]), format="mjd")
    with provider():
        assert STARS[0].transform_to(coords.GCRS(obstime=time)).mask.tolist() == [0, 1]


def test_velocities_equal_astropys():
    velocity = coords.CartesianDifferential([10, -20, 5] * u.km / u.s)
    place = coords.CartesianRepresentation([2, 3, -1] * u.au, differentials=velocity)
    body = coords.ICRS(np.broadcast_to(place, (38,), subok=True))
    frame = coords.GCRS(obstime=TIME[:-2])
    with provider():
        found = body.transform_to(frame)
    miss = found.velocity - body.transform_to(frame).velocity
    assert miss.norm().max() < 1 * u.cm / u.s


@pytest.mark.parametrize(("frame_class", "twin_class"), TWINS)
def test_warns_as_our_frames_do(frame_class, twin_class):
    place = {"obstime": ap.parse_time("2560 BCE"), "location": GIZA}
    with validity_warnings() as expected:
        STARS.transform_to(twin_class(**place))
    with provider(), pytest.warns(ap.ValidityWarning) as caught:
        STARS.transform_to(frame_class(**place))
    assert [str(each.message) for each in caught] == expected
    assert caught[0].filename == __file__


@ignore_astropys_doubts
@pytest.mark.parametrize("body", ["moon", "sun", "mars", "get_sun"])
@pytest.mark.parametrize("year", [2020, 1965, 1900, 2100, -567, -2559])
@pytest.mark.parametrize("maker", ["parse_time", "tt", "tdb", "utc", "ut1"])
def test_astropys_bodies_are_right_or_warn(body, year, maker):
    if maker == "parse_time":
        time = ap.parse_time(f"JD {plain_time(year, 'tt').jd}")
    else:
        time = plain_time(year, maker)

    def astropys():
        if body == "get_sun":
            return coords.get_sun(time)
        return coords.get_body(body, time, GIZA)

    without_provider = astropys()
    with provider(**LONG_TERM), validity_warnings() as texts:
        in_gcrs = astropys()
        found = in_gcrs.transform_to(coords.AltAz(obstime=time, location=GIZA))
    assert distance_uas(in_gcrs, without_provider) < 100

    # The truth is astropy's own body at the true TT, turned by ERFA.
    true_time = ap.as_tt(time)
    earth = ap.Orientation(time, **LONG_TERM).terrestrial_matrix
    name = body.removeprefix("get_")
    geocentric = coords.get_body(name, true_time).cartesian.xyz.to_value(u.m)
    from_site = earth @ geocentric - GIZA.itrs.cartesian.xyz.to_value(u.m)
    lon, dec = erfa.c2s(from_site)
    expected = erfa.s2c(*erfa.hd2ae(GIZA.lon.rad - lon, dec, GIZA.lat.rad))
    # This leaves out the diurnal aberration, of 0.3 arcsec.
    miss = distance_uas(found, expected)
    if maker in ("utc", "ut1") and texts:
        assert all("Astropy's TT for this obstime" in text for text in texts)
        seconds = abs((time.tt - Time(true_time.jd, format="jd", scale="tt")).sec)
        assert miss < (0.7 * seconds + 0.5) * ARCSEC
    else:
        assert not texts
        # Astropy's get_sun and get_body themselves differ by 1.5 arcsec in 2100.
        assert miss < (2 if body == "get_sun" else 0.9) * ARCSEC


@ignore_astropys_doubts
def test_get_body_warns_of_astropys_tt_but_a_star_does_not():
    time = plain_time(1900, "utc")
    with provider():
        with pytest.warns(ap.ValidityWarning, match="34 s from the true one"):
            coords.get_body("moon", time)
        star = coords.SkyCoord(1 * u.deg, 2 * u.deg, 3 * u.pc)
        back = star.transform_to(coords.GCRS(obstime=time)).icrs
    assert distance_uas(back, star) < 0.2


def test_own_delta_t_leaves_the_moon_beside_astropys_earth():
    time = Time(58000.3, format="mjd", scale="ut1")
    expected = coords.get_body("moon", time)
    with provider(delta_t=200 * u.s), pytest.warns(ap.ValidityWarning, match="131 s"):
        assert distance_uas(coords.get_body("moon", time), expected) < 100


@ignore_astropys_doubts
@pytest.mark.parametrize("time", [plain_time(1900, "utc"), ap.parse_time("2560 BCE")])
def test_our_moon_reaches_astropys_frames(time):
    place = {"obstime": time, "location": GIZA}
    with validity_warnings():
        moon = ap.get_body("moon", time, GIZA, **LONG_TERM)
    with provider(**LONG_TERM):
        found = moon.transform_to(coords.AltAz(**place))
    assert distance_uas(found, moon.transform_to(ap.Horizontal(**place))) < 1000


@ignore_astropys_doubts
@pytest.mark.parametrize("scale", ["tt", "utc"])
@pytest.mark.parametrize("year", [1900.5, 2015])
def test_follows_a_jpl_kernel(year, scale):
    pytest.importorskip("jplephem")
    kernel = str(files(pytest.importorskip("skyfield_data")) / "data/de421.bsp")
    time = plain_time(year, scale)
    with coords.solar_system_ephemeris.set(kernel):
        expected = coords.get_body("moon", time, GIZA)
        with provider(), validity_warnings() as texts:
            found = coords.get_body("moon", time, GIZA)
            seen = found.transform_to(coords.AltAz(obstime=time, location=GIZA))
        with validity_warnings():
            twin = expected.transform_to(ap.Horizontal(obstime=time, location=GIZA))
    # This closes the file.
    coords.solar_system_ephemeris.get_kernel("builtin")
    assert distance_uas(found, expected) < 10
    assert distance_uas(seen, twin) < 1000
    assert bool(texts) == (year < 1960 and scale == "utc")


def satellite(time):
    return coords.GCRS(10 * u.deg, 20 * u.deg, 8000 * u.km, obstime=time)


@ignore_astropys_doubts
def test_a_mixture_with_iau2006_warns_in_antiquity():
    time = ap.parse_time("2560 BCE")
    place = {"obstime": time, "location": GIZA}
    with provider(**LONG_TERM):
        with pytest.warns(ap.ValidityWarning, match="between the GCRS and the CIRS"):
            satellite(time).transform_to(coords.CIRS(**place))
        with pytest.warns(ap.ValidityWarning, match="in place of TETE"):
            STARS.transform_to(coords.TETE(**place))
        # Astropy does not call the hook for this step, but it does for the next.
        geocentric = satellite(time).transform_to(coords.CIRS(obstime=time))
        with pytest.warns(ap.ValidityWarning, match="If they came from the GCRS"):
            geocentric.transform_to(coords.ICRS())
        # The advice that the warnings give is sound, and draws no warning.
        direct = satellite(time).transform_to(coords.AltAz(**place))
        icrs = satellite(time).transform_to(coords.ICRS())
        advised = icrs.transform_to(coords.CIRS(**place)).transform_to(direct)
        # As far as the Moon, our own frames go by the ICRS too.
        far = coords.GCRS(satellite(time).cartesian * 50, obstime=time)
        far_seen = far.transform_to(direct)
    assert distance_uas(advised, direct) < 1
    twin = far.transform_to(ap.Horizontal(**place, **LONG_TERM))
    assert distance_uas(far_seen, twin) < 0.01 * ARCSEC


def test_a_mixture_of_two_ut1s_warns():
    cirs = coords.CIRS(obstime=TIME[30], location=GIZA)
    with provider(delta_t=200 * u.s), pytest.warns(ap.ValidityWarning, match="own UT1"):
        satellite(TIME[30]).transform_to(cirs)


@pytest.mark.parametrize("precession", ["IAU2006", "LC", "Vondrak2011", "IAU1976"])
def test_a_mixture_is_quiet_today(precession):
    place = {"obstime": TIME[30], "location": GIZA}
    expected = satellite(TIME[30]).transform_to(coords.AltAz(**place))
    with provider(precession):
        cirs = satellite(TIME[30]).transform_to(coords.CIRS(**place))
        found = cirs.transform_to(coords.ICRS()).transform_to(coords.AltAz(**place))
    assert distance_uas(found, expected) < 0.5 * ARCSEC


def test_astroplan_finds_an_ancient_rising():
    astroplan = pytest.importorskip("astroplan")
    time, star = ap.parse_time("2560 BCE-06-21"), STARS[0]
    with provider(**LONG_TERM):
        rise = astroplan.Observer(GIZA).target_rise_time(time, star, which="next")
    twin = ap.Horizontal(obstime=rise, location=GIZA, **LONG_TERM)
    # Astroplan interpolates linearly between times ten minutes apart.
    assert abs(star.transform_to(twin).alt) < 1 * u.arcmin


def test_pickles_and_prints():
    original = ap.ModelAstrom("vondrak", "none", delta_t=2 * u.min)
    assert repr(pickle.loads(pickle.dumps(original))) == (
        "<ModelAstrom: precession=Vondrak2011, nutation=none, delta_t=120.0 s>"
    )
    assert (
        repr(ap.ModelAstrom()) == "<ModelAstrom: precession=IAU2006, nutation=IAU2006>"
    )
    assert pickle.loads(pickle.dumps(ap.ModelAstrom(CUSTOM))).precession == CUSTOM


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ({"precession": "Vondrac"}, ValueError, "nearest is"),
        ({"nutation": None}, TypeError, "nutation must be"),
        ({"precession": "LC", "nutation": "observed"}, ValueError, "needs precession"),
        ({"delta_t": 69}, TypeError, "delta_t must be a Quantity"),
    ],
)
def test_bad_arguments_are_refused_at_once(arguments, error, text):
    with pytest.raises(error, match=text):
        ap.ModelAstrom(**arguments)


def test_a_missing_time_or_place_is_named():
    with provider():
        with pytest.raises(ValueError, match="obstime="):
            STARS.transform_to(coords.AltAz(location=GIZA))
        with pytest.raises(ValueError, match="location="):
            STARS.transform_to(coords.AltAz(obstime=TIME))


def test_importing_does_not_switch_it_on():
    code = (
        "import astroprec; from astropy.coordinates.erfa_astrom import erfa_astrom;"
        "print(type(erfa_astrom.get()).__name__)"
    )
    assert run_python(code).strip() == "ErfaAstrom"
