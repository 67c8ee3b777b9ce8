"""The bright stars, by name."""

import astropy.units as u
import ephem.stars
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import Table
from astropy.utils.exceptions import AstropyUserWarning
from skyfield.named_stars import named_star_dict

import astroprec as ap

from ..helpers import distance_uas, hipparcos, hipparcos_table


@pytest.mark.parametrize(
    ("number", "names"),
    [
        (32349, "Sirius; SIRIUS; alpha CMa; α Canis Majoris; * alf CMa"),
        (32349, "Sirius A; alpha CMa A"),
        (11767, "Polaris; North Star"),
        (32349, "ALPHA CMA; 9 CMa; 9 canis majoris; hip32349; HR 2491"),
        (746, "Caph; beta Cassiopeiae"),
        (71683, "Rigil Kentaurus; α¹ Cen; alpha-1 Centauri; alf01 Cen; Alpha 1 Cen"),
        (69673, "Arcturus; α Boötis; alp Boo; HIP 069673"),
        (60718, "Acrux; alpha Crucis"),
        (107259, "µ Cep; mu. Cep; Mu Cephei"),
        (28380, "theta Aur; ϑ Aurigae; tet Aur"),
        (104214, "61 Cyg; 61 Cygni A"),
        (71683, "alpha Cen A; α Centauri A; Rigel Kent; Rigil Kent"),
        (71681, "alpha Cen B; alf2 Cen; Toliman"),
        (3419, "Deneb Kaitos; Diphda"),
        (36850, "Castor; HR 2890; HR 2891"),
        (33856, "Nganurganity; Unurgunite"),
    ],
)
def test_every_spelling_gives_the_hipparcos_star(number, names):
    expected = hipparcos(number)
    for name in names.split(";"):
        star = ap.get_star(name)
        assert star.isscalar
        assert distance_uas(star, expected) < 100
        assert star.obstime.jyear == 1991.25


def test_every_star_is_found_by_each_of_its_names():
    table = ap.bright_stars().table
    for column in ("name", "bayer", "flamsteed"):
        rows = table[~table[column].mask]
        names, counts = np.unique(rows[column], return_counts=True)
        rows = rows[np.isin(rows[column], names[counts == 1])]
        assert (ap.get_star(list(rows[column])).dec.deg == rows["dec"]).all()


def test_skyfields_names():
    # The IAU has given these four to other stars.
    iau = {"Algenib": 1067, "Gienah": 59803, "Markab": 113963, "Toliman": 71681}
    for name, number in (named_star_dict | iau).items():
        if name in ("Foramen", "Tseen She"):
            # Skyfield's number for these is eta Carinae's HD number, not a HIP one.
            with pytest.raises(ValueError, match="eta Carinae"):
                ap.get_star(name)
        else:
            assert ap.get_star(name).dec == ap.get_star(f"HIP {number}").dec, name


def test_pyephems_names():
    names, stars = zip(*ephem.stars.stars.items(), strict=True)
    expected = SkyCoord([(star._ra, star._dec) for star in stars], unit="rad")
    found = ap.propagate(ap.get_star(names), "J2000")
    assert distance_uas(found, expected) < 3e6


def test_the_pleiades_are_alcyone_with_a_note():
    with pytest.warns(AstropyUserWarning, match=r"cluster.*Alcyone"):
        assert ap.get_star("Pleiades").dec == ap.get_star("Alcyone").dec


def test_a_missing_number_gets_no_hint_of_another_star():
    with pytest.raises(ValueError, match=r"'HIP 87937'\. Names are like"):
        ap.get_star("HIP 87937")
    with pytest.raises(ValueError, match=r"Did you mean '61 Cyg'") as error:
        ap.get_star("61 Cyg B")
    assert "'6 Cyg" not in str(error.value)


def test_unknown_and_ambiguous_names():
    with pytest.raises(ValueError, match="Did you mean 'Betelgeuse'"):
        ap.get_star("Betelgeux")
    with pytest.raises(ValueError, match=r"ambiguous.*Toliman.*Rigil Kentaurus"):
        ap.get_star("alpha Centauri")
    with pytest.raises(ValueError, match="No star"):
        ap.get_star("kappa CrA A")
    with pytest.raises(TypeError, match="HIP 32349"):
        ap.get_star(32349)


def test_the_catalogue():
    stars = ap.bright_stars(2.5)
    assert (
        len(stars) == len(stars.coord) == (ap.bright_stars().table["vmag"] <= 2.5).sum()
    )
    assert set(stars.table["hip"]) <= set(hipparcos_table()["HIP"])
    assert "van Leeuwen" in "".join(stars.table.meta["comments"])
    stars.table["vmag"][:] = 99
    assert len(ap.bright_stars(2.5)) == len(stars)


def test_the_table_can_be_saved_as_fits(tmp_path):
    table = ap.bright_stars().table
    table.write(tmp_path / "stars.fits")
    assert (Table.read(tmp_path / "stars.fits")["hip"] == table["hip"]).all()


def test_bad_parallaxes_give_no_distance_and_lose_nothing():
    stars = ap.bright_stars()
    unknown = np.isnan(stars.coord.distance)
    assert unknown[(stars.table["parallax"] <= 0) | (stars.table["hip"] == 5165)].all()
    then = ap.propagate(stars.coord, "J-10000")
    assert np.isfinite(then.transform_to(ap.MeanEcliptic()).lat).all()
    assert np.isfinite(ap.get_star("beta Phe").galactic.b)


def test_two_stars_that_hipparcos_did_not_solve():
    """Their positions at J2000 are the Bright Star Catalogue's."""
    expected = SkyCoord(["16h04m22.1s -11d22m23s", "11h18m10.9s +31d31m45s"])
    found = ap.propagate(ap.get_star(["xi Sco", "xi UMa"]), "J2000")
    assert distance_uas(found, expected) < 8e6


@pytest.mark.parametrize(
    ("year", "name", "vmag"),
    [("J-320000", "Aldebaran", -1.54), ("J290000", "Vega", -0.81)],
)
def test_the_brightest_stars_of_tomkin_1998(year, name, vmag):
    """He used the first reduction of Hipparcos, whose parallaxes differ by 2%."""
    table = ap.bright_stars(0, time=year).table
    brightest = table[table["vmag"].argmin()]
    assert brightest["name"] == name
    assert brightest["vmag"] == pytest.approx(vmag, abs=0.06)


def test_the_stars_of_a_date_agree_with_astropy():
    now, then = ap.bright_stars(), ap.bright_stars(time="J-50000")
    is_known = np.isfinite(now.coord.distance + now.coord.radial_velocity * u.yr)
    start = now.coord[is_known].cartesian
    step = start.differentials["s"].to_cartesian() * (-51_991.25 * u.yr)
    expected = SkyCoord(start.without_differentials() + step).spherical

    table = then.table[is_known]
    dimming = 5 * np.log10(expected.distance / start.norm()).value
    assert np.abs(table["vmag"] - now.table["vmag"][is_known] - dimming).max() < 0.006
    # The light time, which this check leaves out, is up to 2e-4 of the motion.
    assert np.abs(table["dec"] - expected.lat.deg).max() < 0.02
    assert u.allclose(
        table["parallax"], expected.distance.to(u.mas, u.parallax()), 1e-3
    )
    assert (then.table["ra"] == then.coord.ra.deg).all()
    assert np.isfinite(then.table["vmag"]).all()
    assert then.coord.obstime.jyear == -50_000
    assert "J1991.25" not in "".join(then.table.meta["comments"])
    assert "J1991.25" in "".join(ap.bright_stars().table.meta["comments"])


def test_the_limit_applies_to_the_magnitude_of_the_date():
    assert ap.bright_stars(-1, time="J-320000").table["name"].tolist() == ["Aldebaran"]
    assert len(ap.bright_stars(-9, time="2560 BCE")) == 0
    with pytest.raises(ValueError, match="one date"):
        ap.bright_stars(time=["J1000", "J2000"])
