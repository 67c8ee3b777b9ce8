import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.time import Time
from numpy.testing import assert_allclose

import astroprec as ap
from astroprec import lab

from ..helpers import epochs

TIME = epochs([1000, 1850, 2026.3, 3000])


def radians(column):
    return column.to_value(u.rad)


def test_differences_are_those_of_erfas_matrices():
    table = lab.compare(["IAU2000", "Vondrak"], TIME)
    assert table["model"].tolist() == ["IAU2000"] * 4 + ["Vondrak2011"] * 4
    first, second = erfa.ltpb(TIME.jyear), erfa.pmat06(TIME.jd1, TIME.jd2)
    rows = table[4:]
    assert (rows["time"] == TIME).all()
    for column, expected in {
        "pole": erfa.sepp(first[:, 2], second[:, 2]),
        "equinox": erfa.sepp(first[:, 0], second[:, 0]),
        "rotation": np.linalg.norm(first - second, axis=(1, 2)) / np.sqrt(2),
        "dY": (first - second)[:, 2, 1],
    }.items():
        assert_allclose(radians(rows[column]), expected, rtol=0, atol=2e-14)


def test_angles():
    (row,) = lab.compare("P03rev1", "J2100", angles=["psi_a", "omega_a"])
    # Capitaine et al. (2005), Eq. 7
    assert u.allclose(
        [row["psi_a"], row["omega_a"]], [-227, 1029] * u.uas, atol=1 * u.uas
    )


@pytest.mark.parametrize(
    "model",
    [
        "IAU1980",
        ("P03", "IAU1980"),
        [("P03", "IAU1980")],
        "IAU2006+IAU1980",
        ap.get_nutation("IAU1980"),
    ],
)
def test_nutation_choices(model):
    table = lab.compare(model, TIME, angles="delta_psi")
    assert set(table["model"]) == {"IAU2006+IAU1980"}
    expected = erfa.nut80(TIME.jd1, TIME.jd2)[0] - erfa.nut06a(TIME.jd1, TIME.jd2)[0]
    assert_allclose(radians(table["delta_psi"]), expected)


def test_an_entry_takes_the_references_nutation():
    table = lab.compare(["P03"], TIME, reference=("P03", "IAU1980"))
    assert table["rotation"].max() < 0.001 * u.uas


def test_warns_once():
    with pytest.warns(ap.ValidityWarning, match="LC.*IAU2006") as record:
        lab.compare("LC", "J-10000")
    assert len(record) == 1


def test_years_within():
    # The pole of P04(du0) leaves P03's at exactly that rate.
    drifting = ap.P04(du0=1 * u.mas / u.hyr)
    (row,) = lab.years_within(drifting, 0.5 * u.mas, ap.P04(), measure="pole")
    assert u.allclose(
        [row["first_year"], row["last_year"]], [1950, 2050] * u.yr, atol=0.01 * u.yr
    )
    (row,) = lab.years_within("Vondrak2010", 1 * u.arcsec, "Vondrak2011")
    assert (row["first_year"], row["last_year"]) == (-198_000 * u.yr, 202_000 * u.yr)
    assert np.isnan(lab.years_within("none", 1 * u.mas)["last_year"][0])


def test_bad_arguments():
    with pytest.raises(ValueError, match="Unknown angles"):
        lab.compare("LC", TIME, angles=["psi_A"])
    with pytest.raises(ValueError, match="models is empty"):
        lab.compare([], TIME)
    with pytest.raises(TypeError, match="tolerance must be"):
        lab.years_within("LC", 1)


def test_historical_dates():
    found, expected = (
        lab.compare("Vondrak2011", time, "Integrated")["rotation"]
        for time in ("21 June 2560 BC", Time(786554.5, format="jd", scale="ut1"))
    )
    assert found == expected
