"""Escapa et al.'s corrections, derived."""

import io
import pickle
import runpy
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.table import QTable

import astroprec as ap
from astroprec import lab
from astroprec.nutation import harmonics

from ..helpers import (
    CUSTOM,
    FRAMES,
    P04,
    UAS,
    at_centuries,
    distance_uas,
    make_frame,
    random_stars,
    run_python,
)

T = np.linspace(-1, 1, 3001)
SOLAR = "2F-2D+2Om"


def angles_uas(model, t=T):
    return u.Quantity(ap.get_nutation(model).angles(at_centuries(t))).to_value(u.uas)


@pytest.mark.parametrize(
    ("cause", "argument", "power", "column", "printed"),
    [
        ("rescaling", "Om", 0, "dpsi_sin", -8.1),
        ("rescaling", SOLAR, 0, "dpsi_sin", -0.6),
        ("obliquity", "Om", 0, "deps_cos", 0.8),
        ("obliquity", "Om", 0, "dpsi_sin", -7.5),
        ("obliquity", SOLAR, 0, "dpsi_sin", 0.5),
        ("obliquity rate", "Om", 1, "dpsi_sin", -8.1),
        ("J2 rate", "Om", 1, "deps_cos", -25.6),
        ("J2 rate", "Om", 0, "deps_sin", -0.8),
        ("J2 rate", "Om", 0, "dpsi_cos", -1.4),
        ("eccentricity", "l'", 0, "dpsi_cos", -0.5),
    ],
)
def test_the_papers_equations(cause, argument, power, column, printed):
    terms = lab.nutation_corrections().group_by(["cause", "argument", "power"])
    (row,) = [
        r
        for r in terms
        if tuple(r["cause", "argument", "power"]) == (cause, argument, power)
    ]
    assert row[column].to_value(u.uas) == pytest.approx(printed, abs=0.05)


def test_with_iau2006_it_is_escapa2014():
    found = angles_uas(ap.ConsistentNutation("IAU2006"))
    assert np.abs(found - angles_uas("Escapa2014")).max() < 1.5


def test_with_iau1976_it_changes_little():
    """That model's J2 is constant, and IAU 2000A assumes its obliquity."""
    found = angles_uas(ap.ConsistentNutation("IAU1976"), T / 10)
    assert np.abs(found - angles_uas("IAU2000A", T / 10)).max() < 2


@pytest.mark.parametrize(
    ("model", "j2"),
    [
        ("LC", [-2482 / 5040.7e6, 50629 / 5040.7e6]),  # Liu & Capitaine, Table 6
        (ap.P04(j2_rate=1e-6 / u.hyr), [1e-6, 0]),
        ("B03", [0, 0]),
    ],
)
def test_j2_is_read_from_the_precession(model, j2):
    assert lab.nutation_corrections(model).meta["j2"][1:3] == pytest.approx(
        j2, abs=3e-8
    )


@pytest.mark.parametrize("model", ["LC", P04, CUSTOM])
def test_the_table_is_what_is_applied(model):
    terms = lab.nutation_corrections(model, threshold=0)
    delaunay = [
        f(T) for f in (erfa.fal03, erfa.falp03, erfa.faf03, erfa.fad03, erfa.faom03)
    ]
    phases, powers = (
        terms["multiples"] @ np.array(delaunay),
        T ** terms["power"][:, None],
    )
    expected = [
        terms[f"{name}_sin"].value @ (powers * np.sin(phases))
        + terms[f"{name}_cos"].value @ (powers * np.cos(phases))
        for name in ("dpsi", "deps")
    ]
    found = angles_uas(ap.ConsistentNutation(model)) - np.divide(
        erfa.nut00a(erfa.DJ00, T * erfa.DJC), UAS
    )
    assert np.abs(found - expected).max() < 0.1


@pytest.mark.parametrize(
    "frame_class", [f for f in FRAMES if "nutation" in f.frame_attributes]
)
def test_in_every_frame(frame_class):
    stars, time = random_stars(50), at_centuries(np.linspace(-1, 1, 50))
    ours, published = (
        stars.transform_to(make_frame(frame_class, time, nutation=nutation))
        for nutation in (ap.ConsistentNutation("IAU2006"), "Escapa2014")
    )
    assert distance_uas(ours, published) < 1.5


@pytest.mark.parametrize("model", ["LC", P04, CUSTOM])
@pytest.mark.parametrize("form", ["ascii.ecsv", "fits", "asdf", "pickle"])
def test_is_saved(model, form, tmp_path):
    nutation = ap.ConsistentNutation(model)
    table = QTable(
        {"c": random_stars(2).transform_to(ap.TrueEcliptic(nutation=nutation))}
    )
    if form == "pickle":
        back = pickle.loads(pickle.dumps(table))
    else:
        table.write(tmp_path / "file", format=form)
        back = QTable.read(tmp_path / "file", format=form)
    assert back["c"].nutation == nutation != ap.ConsistentNutation("B03")
    assert distance_uas(back["c"].icrs, random_stars(2)) < 0.01


def test_models_of_one_name_stay_apart():
    first, second = (
        ap.ConsistentNutation(lab.solve_precession(earth=earth))
        for earth in ("P03", "LC")
    )
    assert first.name == second.name
    assert abs(first.angles("J2100")[0] - second.angles("J2100")[0]) > 10 * u.uas


def test_code_is_refused_at_writing():
    frame = ap.TrueEcliptic(nutation=ap.ConsistentNutation(lab.integrate_precession()))
    with pytest.raises(ValueError, match="register_model"):
        QTable({"c": random_stars(2).transform_to(frame)}).write(
            io.StringIO(), format="ascii.ecsv"
        )


def test_needs_no_scipy():
    run_python("""
import sys; sys.modules["scipy"] = None
import astroprec as ap
assert ap.ConsistentNutation("LC").angles("J2100")[0].value
""")


def test_the_script_gives_the_shipped_harmonics():
    script = runpy.run_path(Path(__file__).parents[2] / "tools/nutation_harmonics.py")
    found = np.array(list(script["harmonics"](centuries=1)))
    assert found[:, 5] == pytest.approx(harmonics().torque * erfa.DR2AS, abs=0.1)
