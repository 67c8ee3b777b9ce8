"""The motions of binary stars, and the errors of all the stars."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Distance, SkyCoord
from astropy.time import Time
from astropy.utils.masked import Masked

import astroprec as ap

from ..helpers import epochs, hipparcos, hipparcos_table

MAS_PER_YEAR, KM_PER_S = u.mas / u.yr, u.km / u.s


def pm_of(star):
    return u.Quantity([star.pm_ra_cosdec, star.pm_dec]).to_value(MAS_PER_YEAR)


def test_most_stars_have_the_motions_of_hipparcos():
    table, catalogue = ap.bright_stars().table, hipparcos_table()
    table = table[table["motion_source"] == "Hipparcos"]
    assert len(table) > 4700
    assert {"Arcturus", "Vega", "Thuban"} < set(table["name"].filled(""))
    for number in table["hip"][::50]:
        assert number in catalogue["HIP"]
        found = pm_of(ap.get_star(f"HIP {number}"))
        assert found == pytest.approx(pm_of(hipparcos(number)), abs=0.01)


def test_alpha_centauri_stays_a_pair():
    a, b = ap.propagate(ap.get_star(["alpha Cen A", "alpha Cen B"]), "J-10000")
    assert a.separation(b) < 1 * u.arcmin


def test_alpha_centauri_follows_the_centre_of_mass_of_akeson_2021():
    a, b = ap.propagate(ap.get_star(["alpha Cen A", "alpha Cen B"]), "J2019.5")
    assert pm_of(a) == pytest.approx([-3639.95, 700.40], abs=0.3)
    # B has 46% of the mass.
    centre = a.directional_offset_by(a.position_angle(b), 0.457 * a.separation(b))
    assert centre.separation(SkyCoord(219.85892, -60.83163, unit="deg")).arcsec < 0.5


@pytest.mark.parametrize(
    "names",
    [
        ["zeta1 Ret", "zeta2 Ret"],
        ["gamma1 Del", "gamma2 Del"],
        ["alpha1 Lib", "alpha2 Lib"],
        ["epsilon1 Lyr", "epsilon2 Lyr"],
    ],
)
def test_wide_pairs_keep_their_separations(names):
    now = ap.get_star(names)
    then = ap.propagate(now, "J-20000")
    assert abs(then[0].separation(then[1]) / now[0].separation(now[1]) - 1) < 0.05


def test_a_chance_alignment_is_not_a_pair():
    first, second = ap.get_star(["alpha1 Cap", "alpha2 Cap"])
    assert first.distance > 4 * second.distance


@pytest.mark.parametrize(
    ("name", "seconds", "arcseconds"),
    [
        ("Sirius", -3.847, -120.53),
        ("Procyon", -4.755, -102.29),
        ("Dubhe", -1.675, -6.65),
        ("Ankaa", 1.833, -39.57),
    ],
)
def test_binaries_have_the_motions_of_the_fk5(name, seconds, arcseconds):
    """The FK5 gives them for a century; the Bright Star Catalogue rounds them."""
    star = ap.get_star(name)
    expected = [150 * seconds * np.cos(star.dec.rad), 10 * arcseconds]
    assert pm_of(star) == pytest.approx(expected, abs=0.6)


@pytest.mark.parametrize(
    ("name", "primary", "secondary", "masses"),
    [
        ("61 Cyg", (4164.2, 3249.6), (4106.0, 3155.9), (0.70, 0.63)),
        ("70 Oph", (206.5, -1107.5), (333.3, -1068.4), (0.89, 0.73)),
    ],
)
def test_centres_of_mass_against_gaia_dr3(name, primary, secondary, masses):
    expected = np.average([primary, secondary], axis=0, weights=masses)
    found = pm_of(ap.propagate(ap.get_star(name), "J2016"))
    assert found == pytest.approx(expected, abs=7)


def nearby_star(east=-3000, north=1000, parallax=500, radial_velocity=-40):
    east, north, parallax, radial_velocity = np.broadcast_arrays(
        east, north, parallax, radial_velocity
    )
    return SkyCoord(
        np.full(east.shape, 40) * u.deg,
        np.full(east.shape, 50) * u.deg,
        Distance(parallax=parallax * u.mas),
        pm_ra_cosdec=east * MAS_PER_YEAR,
        pm_dec=north * MAS_PER_YEAR,
        radial_velocity=radial_velocity * KM_PER_S,
        obstime="J2016",
    )


@pytest.mark.parametrize("time", ["J-10000", "J30000", "J-300000"])
@pytest.mark.parametrize("errors", [(5, 0, 0), (0, 3, 0), (0, 0, 0.5), (9, 1, 0.1)])
def test_uncertainty_is_the_scatter_of_stars_moved_by_erfa(time, errors):
    pm, parallax, velocity = errors
    spread = [pm / np.sqrt(2), pm / np.sqrt(2), parallax, velocity]
    drawn = np.random.default_rng(1).normal([-3000, 1000, 500, -40], spread, (4000, 4))
    moved = ap.propagate(nearby_star(*drawn.T), time)
    misses = moved.separation(ap.propagate(nearby_star(), time)).arcsec
    found = ap.star_uncertainty(
        nearby_star(),
        time,
        pm_error=pm * MAS_PER_YEAR,
        parallax_error=parallax * u.mas,
        radial_velocity_error=velocity * KM_PER_S,
    )
    assert found.to_value(u.arcsec) == pytest.approx(np.sqrt(np.mean(misses**2)), 0.04)


def test_the_uncertainty_covers_the_orbit_of_a_pair():
    """Alpha Cen A circles the centre of mass in 80 years, at about 8 arcsec."""
    assert 3 < ap.star_uncertainty("alpha Cen A", "J2026").to_value(u.arcsec) < 12
    assert ap.star_uncertainty("Deneb", "J2026") < 0.1 * u.arcsec


def test_every_star_has_an_uncertainty():
    names = [f"HIP {number}" for number in ap.bright_stars().table["hip"]]
    found = ap.star_uncertainty(names, epochs([[1991.25], [-2560], [-998_000]]))
    assert found.shape == (3, 5112)
    assert (found[0] == 0).all()
    assert (found[1] > 2 * u.arcsec).all()
    assert (found <= 180.001 * u.deg).all()


def test_a_given_error_replaces_the_tables():
    found = ap.star_uncertainty("Deneb", "J991.25", pm_error=[50, 100] * MAS_PER_YEAR)
    assert u.allclose(found, [50, 100] * u.arcsec, rtol=1e-3)


def test_masks_are_kept():
    time = Time(Masked([1000.0, 1500.0], [False, True]), format="jyear")
    assert ap.star_uncertainty("Vega", time).mask.tolist() == [False, True]


def test_bad_arguments():
    star, error = nearby_star(), 1 * MAS_PER_YEAR
    with pytest.raises(ValueError, match=r"Give `pm_error=.*by its name"):
        ap.star_uncertainty(star, "J1000")
    with pytest.raises(ValueError, match="needs a proper motion"):
        ap.star_uncertainty(SkyCoord(1, 2, unit="deg"), "J1000", pm_error=error)
    with pytest.raises(ValueError, match="need a star with a distance"):
        ap.star_uncertainty(ap.get_star("beta Phe"), "J1000", parallax_error=1 * u.mas)
    with pytest.raises(ValueError, match="pm_error must not be negative"):
        ap.star_uncertainty(star, "J1000", pm_error=-error)
    with pytest.raises(TypeError, match="pm_error must be a Quantity"):
        ap.star_uncertainty(star, "J1000", pm_error=1)
    with pytest.raises(ValueError, match=r"star \(2,\), time \(3,\)"):
        ap.star_uncertainty(["Vega", "Deneb"], ["J0", "J1", "J2"])
