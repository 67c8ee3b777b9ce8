import pickle
import re
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.table import QTable
from numpy.testing import assert_allclose

import astroprec as ap
from astroprec import lab

from ..helpers import distance_uas, fit_polynomial, random_stars, run_python
from . import capitaine2004

RATE = u.arcsec / u.hyr


def excess(model, published, angle):
    """Return the coefficients of model minus published, in microarcseconds."""
    published = ap.get_precession(published)
    return 1e6 * fit_polynomial(
        lambda time: (
            getattr(model.angles(time), angle) - getattr(published.angles(time), angle)
        )
    )


def test_rederives_p03():
    model = lab.solve_precession()
    for angle in capitaine2004.ANGLES:
        assert np.abs(excess(model, "P03", angle)).max() < 0.2
    assert np.abs(excess(model, "P03", "p_a")).max() < 1


def test_rederives_lc():
    model = lab.solve_precession("LC", "LC", r0=5038.482040 * RATE, u0=-0.025754 * RATE)
    assert np.abs(excess(model, "LC", "psi_a")).max() < 10
    assert np.abs(excess(model, "LC", "omega_a")).max() < 2
    assert model == lab.solve_precession("DE422", "LC")


def test_liu_eq_22_the_inpop_ecliptic_changes_little():
    change = excess(
        lab.solve_precession("INPOP10a", "LC"),
        lab.solve_precession("LC", "LC"),
        "psi_a",
    )
    assert np.abs(change).max() < 1


def test_p03rev_follows_its_papers_eq_22_not_its_eq_11():
    model = lab.solve_precession(earth="P03rev")
    assert excess(model, "P03rev2", "psi_a")[2] == pytest.approx(-16, abs=0.5)
    eq_22 = ap.P04(dr0=583e-6 * RATE, du0=79e-6 * RATE)
    assert np.abs(excess(model, eq_22, "psi_a")).max() < 1.5


def test_own_j2_polynomial():
    """Eq. 22 of Capitaine et al. (2005) gives the effect of a J2 rate."""
    j2 = 1.0826358e-3
    earth = lab.EarthModel([j2, 4e-6 * j2], longitude_rate=-21.05 * u.mas / u.hyr)
    model = lab.solve_precession(earth=earth)
    change = excess(model, ap.P04(j2_rate=4e-6 / u.hyr), "psi_a")
    # Its t^3 term, -0.9, has cot(eps) where the equations give cot(eps) - tan(eps).
    assert_allclose(change[:4], [0, 0, 0, (0.9 - 0.713) * 6.7774], atol=0.5)

    # A term a t^5 in J2/J2(0) adds r a t^6 / 6.
    sixth = [
        lab.solve_precession(earth=lab.EarthModel([1, 0, 0, 0, 0, a])).coefficients[
            "psi_a"
        ][6]
        for a in (0, 1e-9)
    ]
    assert (sixth[1] - sixth[0]).value == pytest.approx(5040.7e-9 / 6, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "P", "Q"),
    [
        ("VSOP2000", [4199.653, 193.9712, -0.22366], [-46809.979, 51.0291, 0.52229]),
        ("HF04", [4193.477, 191.1599, -0.09908], [-46819.720, 48.0717, -0.00861]),
        ("St82", [4198.998, 193.9518, -0.22290], [-46810.532, 50.9973, 0.51924]),
    ],
)
def test_ecliptics_by_name_and_by_coefficients(name, P, Q):
    named = lab.solve_precession(name)
    given = lab.solve_precession(([0, *P] * u.mas, [0, *Q] * u.mas))
    assert np.abs(excess(named, given, "chi_a")[:4]).max() < 0.1


def test_capitaine_2004_tables_reproduce_but_for_what_the_docs_list():
    page = (Path(__file__).parents[2] / "docs/dynamics.rst").read_text(encoding="utf-8")
    listed = {
        (int(table), row, angle, int(power)): float(size)
        for table, row, angle, power, size in re.findall(
            r"^ +(7|9|10|12), (\w+), (\w+), (\d), (-?[\d.]+),", page, re.MULTILINE
        )
    }
    assert capitaine2004.discrepancies() == pytest.approx(listed, abs=0.11)


@pytest.mark.parametrize("name", ["P03", "W94", "B03", "LC"])
def test_consistent_models(name):
    test = lab.dynamical_consistency(name)
    assert test.meta["consistent"]
    assert np.abs(test["omega_a"]).max() < 10 * u.uas


def test_f03_is_inconsistent():
    test = lab.dynamical_consistency("F03")
    assert not test.meta["consistent"]
    assert_allclose(test["omega_a"][1:3].to_value(u.uas), [-2694, -529], atol=0.5)


def test_a_solved_model_works_in_frames_and_files(tmp_path):
    model = lab.solve_precession("B03", "RE", name="rigid")
    coord = random_stars(3).transform_to(
        ap.ApparentEcliptic(obstime="J2300", precession=model)
    )
    QTable({"coord": coord}).write(tmp_path / "a.fits")
    found = QTable.read(tmp_path / "a.fits")["coord"]
    assert found.precession == model == pickle.loads(pickle.dumps(model))
    assert distance_uas(found.icrs, random_stars(3)) < 0.01


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"ecliptic": "VSOP"}, "nearest is 'VSOP2000'"),
        ({"ecliptic": 3}, "ecliptic must be"),
        ({"earth": "flat"}, "Unknown earth"),
        ({"r0": 5038 * u.arcsec}, "r0 must be"),
        ({"r0": 5038 * u.arcsec / u.yr}, "near 5038"),
        ({"epsilon0": 23.44 * u.arcsec}, "epsilon0 must be near"),
        ({"degree": 0}, "degree"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        lab.solve_precession(**arguments)


def test_bad_earth():
    with pytest.raises(ValueError, match="j2 must be"):
        lab.EarthModel(j2=[0, -3e-9])
    with pytest.raises(TypeError, match="obliquity_rate"):
        lab.EarthModel(obliquity_rate=340)


def test_a_missing_extra_names_its_install_command():
    output = run_python("""
import sys
sys.modules.update(scipy=None, matplotlib=None)
from astroprec import lab
table = lab.compare("LC", "J2100")
for call in (lab.solve_precession, lambda: lab.plot_comparison(table)):
    try:
        call()
    except ImportError as error:
        print(error)
""")
    assert output.count("pip install 'astroprec[lab]'") == 2
