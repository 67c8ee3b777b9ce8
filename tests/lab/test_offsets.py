import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.table import QTable, Table
from astropy.utils import iers
from numpy.testing import assert_allclose

from astroprec import lab

from ..helpers import at_centuries

RANDOM = np.random.default_rng(5)
T = np.sort(RANDOM.uniform(-0.16, 0.26, 3000))
ERRORS = RANDOM.uniform(0.03, 0.3, (2, len(T)))
TERMS = np.array([1 + 0 * T, T, T**2, np.sin(erfa.faom03(T)), np.cos(erfa.faom03(T))])
SIGNAL = np.array([[0.05, 0.3, 2.0, 0.03, -0.05], [-0.08, 0.5, -4.0, 0.01, 0.06]])
INTERVAL = {"start": "1984-01-01", "stop": "2024-01-01"}


def observed(offsets, errors=ERRORS):
    names = "dX", "dY", "dX_error", "dY_error"
    columns = dict(zip(names, np.r_[offsets, errors] * u.mas, strict=True))
    return QTable({"time": at_centuries(T), **columns})


@pytest.mark.parametrize(
    ("form", "used"),
    [
        ("linear", [0, 1]),
        ("parabola", [0, 1, 2]),
        ("linear+nutation", [0, 1, 3, 4]),
        ("parabola+nutation", [0, 1, 2, 3, 4]),
    ],
)
def test_fits_recover_a_signal_from_under_the_free_core_nutation(form, used):
    circle = (0.2 + 0.1j + (0.3 - 0.6j) * T) * np.exp(-2j * np.pi * T * 36525 / 430.21)
    table = observed(SIGNAL[:, used] @ TERMS[used] + [circle.real, circle.imag])
    fit = lab.fit_offsets(lab.pole_offsets(observations=table), form)
    assert_allclose([fit["dX"].value, fit["dY"].value], SIGNAL[:, used], atol=1e-9)
    assert fit.meta["dX_wrms"] < 1e-9 * u.mas


def test_a_prograde_circle_is_left_alone():
    circle = np.exp(2j * np.pi * T * 36525 / 430.21)
    offsets = lab.pole_offsets(observations=observed([circle.real, circle.imag]))
    assert np.std(offsets["dX"].value - circle.real) < 0.2


def test_errors_and_correlations_are_numpys():
    values = SIGNAL @ TERMS + RANDOM.normal(0, ERRORS)
    fit = lab.fit_offsets(observed(values), "parabola")[::-1]
    expected, covariance = np.polyfit(T, values[1], 2, w=1 / ERRORS[1], cov="unscaled")
    sigma = np.sqrt(np.diag(covariance))
    assert_allclose(fit["dY"].value, expected)
    assert_allclose(fit["dY_error"].value, sigma)
    assert_allclose(fit["dY_correlation"][:, ::-1], covariance / np.outer(sigma, sigma))


def test_statistics():
    table = observed(np.ones((2, len(T))))[:2]
    table["dX"], table["dX_error"] = [1, 6] * u.mas, [1, 2] * u.mas
    row = lab.offset_statistics(table)[0]
    assert u.allclose([row["weighted_mean"], row["wrms"]], [2, np.sqrt(8)] * u.mas)


@pytest.mark.parametrize(
    ("reference", "routine"), [("IAU2006", erfa.pnm06a), ("IAU2000", erfa.pnm00a)]
)
def test_offsets_are_observed_minus_model(reference, routine):
    offsets = lab.pole_offsets(
        "IAU2000", "IAU2000B", "2010-01-01", "2010-01-31", reference, remove_fcn=False
    )
    c04 = iers.IERS_B.open()
    c04 = c04[(c04["MJD"].value >= 55197) & (c04["MJD"].value <= 55227)]
    tt = offsets["time"].tt.jd1, offsets["time"].tt.jd2
    shift = (routine(*tt) - erfa.pnm00b(*tt))[:, 2, 0] * u.rad
    assert offsets.colnames == ["time", "dX", "dY", "dX_error", "dY_error"]
    assert u.allclose(offsets["dX"], c04["dX_2000A"] + shift, atol=0.01 * u.uas)


@pytest.mark.parametrize("reference", ["IAU2006", "IAU2000"])
def test_lc_beats_iau_2006_in_dx_on_the_real_series(reference):
    iau, lc = (
        lab.offset_statistics(lab.pole_offsets(name, reference=reference, **INTERVAL))
        for name in ("IAU2006", "LC")
    )
    assert abs(lc["weighted_mean"][0]) < iau["weighted_mean"][0]
    assert lc["wrms"][0] < iau["wrms"][0]
    assert u.isclose(lc["wrms"][1], iau["wrms"][1], rtol=0.02)


def test_the_step_from_p03rev1_to_p03rev2():
    """Capitaine et al. (2005), Eqs. 8 to 11."""
    fit = lab.fit_offsets(observed([0.326 * T, -0.950 * T]))
    found = lab.revise_precession(fit, "P03rev1").coefficients
    assert_allclose(
        [found["psi_a"][1].value, found["omega_a"][1].value],
        [5038.482090, -0.025675],
        rtol=0,
        atol=1e-6,
    )
    with pytest.raises(ValueError, match="give model="):
        lab.revise_precession(fit)


def test_a_revised_model_leaves_no_slope(tmp_path):
    lab.pole_offsets(**INTERVAL).write(tmp_path / "offsets.ecsv")
    fit = lab.fit_offsets(QTable.read(tmp_path / "offsets.ecsv"))
    assert fit["dX"][1] > 10 * fit["dX_error"][1]
    after = lab.fit_offsets(lab.pole_offsets(lab.revise_precession(fit), **INTERVAL))
    assert abs(after["dX"][1]) < 2 * u.uas
    assert abs(after["dY"][1]) < 10 * u.uas
    with pytest.raises(ValueError, match="not from model=LC"):
        lab.revise_precession(fit, "LC")


def test_incomplete_rows_are_left_out():
    table = Table(observed(SIGNAL @ TERMS), masked=True)
    table["dX"].mask[0] = True
    table["dY"][1] = np.nan
    table["dY_error"][2] = 0
    assert len(lab.pole_offsets(observations=table)) == len(T) - 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": "J2500"}, "No observation lies between"),
        ({"start": "J2010", "stop": "J2011"}, "remove_fcn=False"),
        ({"reference": "LC"}, "Unknown reference"),
        ({"observations": observed(ERRORS)["time", "dX"]}, "lacks the columns dY"),
        (
            {"observations": Table(observed(ERRORS), units={"dX": u.m})},
            "The column dX must be",
        ),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        lab.pole_offsets(**arguments)


def test_bulletin_a_agrees_with_c04():
    bulletin = iers.IERS_A.open(iers.IERS_A_FILE)
    span = {"start": "2010-01-01", "stop": "2020-01-01"}
    found, expected = (
        lab.offset_statistics(lab.pole_offsets(observations=table, **span))
        for table in (bulletin, None)
    )
    assert u.allclose(
        found["weighted_mean"], expected["weighted_mean"], atol=0.1 * u.mas
    )
