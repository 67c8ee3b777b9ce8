"""The bright stars, by name."""

import astropy.units as u
import numpy as np
import pytest

import astroprec as ap

from ..helpers import distance_uas, hipparcos, hipparcos_table


@pytest.mark.parametrize(
    ("number", "names"),
    [
        (
            32349,
            "Sirius; SIRIUS; alpha CMa; α Canis Majoris; * alf CMa",
        ),
        (32349, "ALPHA CMA; 9 CMa; 9 canis majoris; hip32349; HR 2491"),
        (
            746,
            "Caph; beta Cassiopeiae",
        ),
        (71683, "Rigil Kentaurus; α¹ Cen; alpha-1 Centauri; alf01 Cen; Alpha 1 Cen"),
        (69673, "Arcturus; α Boötis; alp Boo; HIP 069673"),
        (60718, "Acrux; alpha Crucis"),
        (107259, "µ Cep; mu. Cep; Mu Cephei"),
        (28380, "theta Aur; ϑ Aurigae; tet Aur"),
        (104214, "61 Cyg"),
    ],
)
def test_every_spelling_gives_the_hipparcos_star(number, names):
    expected = hipparcos(number)
    for name in names.split(";"):
        star = ap.get_star(name)
        assert star.isscalar
        assert distance_uas(star, expected) < 100
        assert abs(star.pm_dec - expected.pm_dec) < 0.01 * u.mas / u.yr
        assert star.obstime.jyear == 1991.25


def test_every_star_is_found_by_each_of_its_names():
    table = ap.bright_stars().table
    for column in ("name", "bayer", "flamsteed"):
        rows = table[~table[column].mask]
        names, counts = np.unique(rows[column], return_counts=True)
        rows = rows[np.isin(rows[column], names[counts == 1])]
        assert (ap.get_star(list(rows[column])).dec.deg == rows["dec"]).all()


def test_unknown_and_ambiguous_names():
    with pytest.raises(ValueError, match="Did you mean 'Betelgeuse'"):
        ap.get_star("Betelgeux")
    with pytest.raises(ValueError, match=r"ambiguous.*Toliman.*Rigil Kentaurus"):
        ap.get_star("alpha Centauri")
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


def test_bad_parallaxes_give_no_distance_and_lose_nothing():
    stars = ap.bright_stars()
    unknown = np.isnan(stars.coord.distance)
    assert unknown[(stars.table["parallax"] <= 0) | (stars.table["hip"] == 5165)].all()
    then = ap.propagate(stars.coord, "J-10000")
    assert np.isfinite(then.transform_to(ap.MeanEcliptic()).lat).all()
    assert np.isfinite(ap.get_star("beta Phe").galactic.b)
