import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    FK4,
    FK5,
    ICRS,
    FK4NoETerms,
    Galactic,
    Galactocentric,
    SkyCoord,
)
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning
from astropy.utils.masked import Masked

import astroprec as ap

from ..helpers import (
    FRAMES,
    THUBAN,
    directions,
    distance_uas,
    epochs,
    hipparcos,
    hipparcos_table,
    make_frame,
    random_stars,
)

STARS = SkyCoord(random_stars(6, moving=True), obstime="J2016")
MAS_PER_YEAR = u.mas / u.yr


def variant(**changes):
    names = (
        "ra",
        "dec",
        "distance",
        "pm_ra_cosdec",
        "pm_dec",
        "radial_velocity",
        "obstime",
    )
    parts = {name: getattr(STARS, name) for name in names} | changes
    return SkyCoord(**{name: part for name, part in parts.items() if part is not None})


def test_equals_astropy_where_that_works():
    time = Time("1975-03-01", scale="tt")
    found, expected = ap.propagate(STARS, time), STARS.apply_space_motion(time)
    assert distance_uas(found, expected) < 0.01
    assert found.obstime == time
    for name in ("distance", "pm_ra_cosdec", "pm_dec", "radial_velocity"):
        assert u.allclose(getattr(found, name), getattr(expected, name), rtol=1e-11)


def test_hipparcos_equals_erfa_even_without_parallax():
    stars, table = hipparcos(), hipparcos_table()
    found = ap.propagate(stars, "J-10000")
    parallax = table["plx"].to_value(u.arcsec)
    motion = u.Quantity(
        [table["pmra"] / np.cos(table["dec"]), table["pmdec"]], "rad/yr"
    )
    dates = *erfa.epj2jd(1991.25), *erfa.epj2jd(-10000)
    ra, dec, *_, status = erfa.ufunc.pmsafe(
        stars.ra.rad, stars.dec.rad, *motion.value, parallax, 0, *dates
    )
    assert distance_uas(found, erfa.s2c(ra, dec)) < 0.01
    assert np.isnan(found.distance).sum() == (parallax <= 0).sum() == 4013
    # Where ERFA overrides a parallax, its stand-in must not come out as a distance.
    overridden = status % 2 == 1
    assert np.array_equal(
        found.distance[overridden], stars.distance[overridden], equal_nan=True
    )
    then = found.transform_to(
        make_frame(ap.Horizontal, "J-10000", precession="Vondrak", nutation="none")
    )
    assert np.isfinite(then.alt).all()


def test_thuban_passes_the_pole():
    years = np.arange(-2900, -2700)
    frame = ap.MeanEquatorial(equinox=epochs(years), precession="Vondrak2011")
    gap = (
        90 * u.deg
        - ap.propagate(hipparcos(THUBAN), epochs(years)).transform_to(frame).dec
    )
    assert years[gap.argmin()] == -2796
    assert gap.min().to_value(u.arcmin) == pytest.approx(5.85, abs=0.005)


def test_there_and_back():
    back = ap.propagate(ap.propagate(STARS, "J-12000"), "J2016")
    assert distance_uas(back, STARS) < 0.1


def test_nothing_is_invented():
    bare = ap.propagate(variant(distance=None, radial_velocity=None), "J-5000")
    assert bare.data.components == ("lon", "lat")
    assert "d_distance" not in bare.data.differentials["s"].components
    no_distance = ap.propagate(variant(distance=None), "J-5000")
    assert no_distance.data.components == ("lon", "lat")
    assert (no_distance.radial_velocity == STARS.radial_velocity).all()
    assert distance_uas(no_distance, bare) == 0
    no_velocity = ap.propagate(variant(radial_velocity=None), "J-5000")
    assert "d_distance" not in no_velocity.data.differentials["s"].components
    at_rest = ap.propagate(variant(radial_velocity=0 * STARS.radial_velocity), "J-5000")
    assert distance_uas(no_velocity, at_rest) == 0


@pytest.mark.parametrize("blank", ["masked", "nan"])
def test_missing_values_affect_only_what_needs_them(blank):
    def without(name, row):
        mask = np.arange(6) == row
        value = getattr(STARS, name)
        return (
            Masked(value, mask=mask)
            if blank == "masked"
            else value * np.where(mask, np.nan, 1)
        )

    def missing(value):
        return np.flatnonzero(
            value.mask if blank == "masked" else np.isnan(value)
        ).tolist()

    names = "distance", "radial_velocity", "pm_dec"
    found = ap.propagate(
        variant(**{n: without(n, row) for row, n in enumerate(names)}), "J0"
    )
    assert missing(found.dec) == [2]
    assert missing(found.distance) == [0]
    assert missing(found.radial_velocity) == [1]
    assert distance_uas(found[0], ap.propagate(variant(distance=None), "J0")[0]) == 0
    assert (
        distance_uas(found[1], ap.propagate(variant(radial_velocity=None), "J0")[1])
        == 0
    )
    assert distance_uas(found[3:], ap.propagate(variant()[3:], "J0")) == 0


def test_stars_broadcast_against_epochs():
    time = epochs([-3000, 0, 9000])
    grid = ap.propagate(STARS[:, np.newaxis], time)
    assert grid.shape == grid.obstime.shape == (6, 3)
    assert grid[4, 2].obstime == time[2]
    assert distance_uas(grid[4, 2], ap.propagate(STARS[4], time[2])) == 0
    assert ap.propagate(STARS[:0], "J0").shape == (0,)


@pytest.mark.parametrize(
    "frame",
    [
        Galactic(),
        FK5(equinox="J1975"),
        Galactocentric(),
        *(make_frame(frame, STARS.obstime, precession="LC") for frame in FRAMES),
    ],
    ids=lambda frame: frame.name,
)
def test_from_any_frame(frame):
    found = ap.propagate(STARS.transform_to(frame), "J2026")
    assert type(found.frame) is type(frame)
    assert found.representation_type is frame.representation_type
    assert found.obstime == Time("J2026")
    # The observer frames hold a proper motion to 0.1 mas a year.
    limit = 1000 if "obstime" in frame.frame_attributes else 1
    assert distance_uas(found.icrs, ap.propagate(STARS, "J2026")) < limit


def in_fk4(kind=FK4, **attributes):
    numbers = STARS.ra, STARS.dec, STARS.distance
    motion = {
        n: getattr(STARS, n) for n in ("pm_ra_cosdec", "pm_dec", "radial_velocity")
    }
    return SkyCoord(kind(*numbers, **motion, **attributes))


@pytest.mark.parametrize("year", [-2000, 1950, 2000])
def test_fk4_motions_are_not_inertial(year):
    star = in_fk4()
    east, north = star.proper_motion.to_value(u.rad / u.yr)
    numbers = star.ra.rad, star.dec.rad, east / np.cos(star.dec.rad), north
    fk5 = erfa.fk425(
        *numbers, 1 / star.distance.pc, star.radial_velocity.to_value("km/s")
    )
    expected = erfa.pmsafe(*erfa.fk52h(*fk5), erfa.DJ00, 0, *erfa.epj2jd(year))
    # Astropy's FK4 of 1950 lacks the 50 mas that FK5 has turned since.
    found = ap.propagate(star, f"J{year}").icrs
    assert distance_uas(found, erfa.s2c(*expected[:2])) < 70_000


@pytest.mark.parametrize("kind", [FK4, FK4NoETerms])
def test_fk4_there_and_back(kind):
    star = in_fk4(kind, equinox="B1900", obstime="B1925")
    # Astropy's matrix is not quite orthogonal, so its own round trip is the measure.
    unmoved = star.frame.realize_frame(star.data.without_differentials())
    unmoved = unmoved.transform_to(ICRS()).transform_to(star.frame)
    assert distance_uas(ap.propagate(star, "B1925"), unmoved) < 1
    back = ap.propagate(ap.propagate(star, "J-2000"), "B1925")
    assert back.equinox == star.equinox
    assert distance_uas(back, star) < 5000


@pytest.mark.parametrize(
    "frame", ["geocentrictrueecliptic", "geocentricmeanecliptic", "tete"]
)
def test_astropys_geocentric_frames(frame):
    motion = {"pm_ra_cosdec": 10 * u.mas / u.yr, "pm_dec": 10 * u.mas / u.yr}
    star = SkyCoord(10 * u.deg, 20 * u.deg, obstime="J2016", **motion)
    with pytest.warns(AstropyUserWarning, match="Propagate the star in the ICRS"):
        found = ap.propagate(star.transform_to(frame), "J2026").icrs
    # Astropy's differences are noisy by some 10 mas a year.
    assert distance_uas(found, ap.propagate(star, "J2026")) < 200_000


def test_at_the_pole():
    star = SkyCoord(
        0,
        90,
        unit="deg",
        pm_ra_cosdec=3 * MAS_PER_YEAR,
        pm_dec=4 * MAS_PER_YEAR,
        obstime="J2000",
    )
    assert distance_uas(
        directions(ap.propagate(star, "J2100")), [0, 0, 1]
    ) == pytest.approx(5e5, rel=1e-6)


@pytest.mark.parametrize(
    ("coord", "time", "error", "message"),
    [
        (variant(obstime=None), "J0", ValueError, "no obstime"),
        (variant(pm_ra_cosdec=None, pm_dec=None), "J0", ValueError, "no proper motion"),
        (
            variant(radial_velocity=[999999] * 6 * u.km / u.s),
            "J0",
            ValueError,
            "speed of light",
        ),
        (STARS, ["J0", "J1"], ValueError, "do not broadcast"),
        (STARS.transform_to("gcrs"), "J-9000", ValueError, "Propagate coord.icrs"),
        (STARS, "last spring", ValueError, "is not a time"),
        ("Thuban", "J0", TypeError, "coord must be a SkyCoord"),
    ],
)
def test_errors(coord, time, error, message):
    with pytest.raises(error, match=message):
        ap.propagate(coord, time)


def test_a_zero_parallax_is_an_unknown_distance():
    stars = variant(distance=np.full(6, np.inf) * u.pc, radial_velocity=None)
    frame = ap.ApparentEquatorial(obstime="J1000")
    found = ap.propagate(stars, "J1000").transform_to(frame)
    expected = ap.propagate(variant(distance=None), "J1000").transform_to(frame)
    assert distance_uas(found, expected) == 0
    assert np.isnan(stars.transform_to(ap.MeanEcliptic()).distance).all()
