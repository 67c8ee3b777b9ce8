"""Models as objects: names, equality and bad arguments."""

import copy
import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.time import Time

import astroprec as ap

from ..helpers import CUSTOM, NUTATION_NAMES, P04, PRECESSIONS

PSI, OMEGA = [0, 5038.48] * u.arcsec, [84381.406, -0.03] * u.arcsec


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("p03", "IAU2006"),
        ("iau 2006", "IAU2006"),
        ("IAU-2006_J2", "IAU2006J2"),
        ("P03rev", "P03rev2"),
        ("Vondrák", "Vondrak2011"),
        ("VONDRÁK–2010", "Vondrak2010"),
        ("L77", "IAU1976"),
        ("lc prime", "LCprime"),
    ],
)
def test_spellings(spelling, name):
    model = ap.get_precession(spelling)
    assert str(model) == name
    assert model == spelling


def test_unknown_name_lists_the_choices_and_the_nearest():
    with pytest.raises(ValueError, match=r"nearest is 'Vondrak2011'.*IAU2006, P03rev1"):
        ap.get_precession("Vondrac2011")
    with pytest.raises(ValueError, match=r"nearest is 'IAU1980'.*none"):
        ap.get_nutation("1980")


def test_a_model_of_the_other_kind_is_refused():
    with pytest.raises(TypeError, match="precession must be"):
        ap.get_precession(ap.get_nutation("IAU2006"))
    assert ap.get_precession("IAU2006") != ap.get_nutation("IAU2006")


@pytest.mark.parametrize(
    "model", [*PRECESSIONS, *map(ap.get_nutation, NUTATION_NAMES)], ids=repr
)
def test_immutable_hashable_and_small_when_pickled(model):
    with pytest.raises(AttributeError):
        model.years = (0, 1)
    with pytest.raises(AttributeError):
        del model.name
    pickled = pickle.dumps(model)
    assert len(pickled) < 600
    assert {model, pickle.loads(pickled), copy.deepcopy(model)} == {model}


def test_returned_arrays_do_not_alter_a_model():
    before = CUSTOM.matrix("J2345")
    CUSTOM.bias[:] = 0
    CUSTOM.coefficients["psi_a"][:] = 0
    CUSTOM.matrix("J2345")[:] = 0
    assert (CUSTOM.matrix("J2345") == before).all()


def test_a_custom_model_is_not_the_builtin_it_is_named_after():
    impostor = ap.PolynomialPrecession(PSI, OMEGA, name="LC")
    assert impostor != ap.get_precession("LC")
    assert impostor != "LC"
    assert pickle.loads(pickle.dumps(impostor)) == impostor


def test_models_rebuild_from_their_numbers():
    assert ap.P04(**P04.parameters) == P04 != ap.P04()
    lc = ap.get_precession("LC")
    rebuilt = ap.PolynomialPrecession(**lc.coefficients)
    assert (rebuilt.matrix("J2500") == lc.matrix("J2500")).all()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"psi_a": [0, 5038.48]}, TypeError, "psi_a must be a Quantity"),
        ({"psi_a": [0, 1] * u.m}, u.UnitsError, "psi_a must be a Quantity"),
        ({"psi_a": PSI[1:]}, ValueError, "psi_a must start with its constant"),
        ({"psi_a": PSI * float("nan")}, ValueError, "psi_a.*finite"),
        ({"omega_a": OMEGA[1:]}, ValueError, "omega_a.*obliquity"),
        ({"P_a": PSI}, TypeError, "both P_a and Q_a"),
        ({"years": (3000, 1000)}, ValueError, "years"),
        ({"name": 7}, TypeError, "name"),
    ],
)
def test_bad_polynomial(arguments, error, message):
    with pytest.raises(error, match=message):
        ap.PolynomialPrecession(**{"psi_a": PSI, "omega_a": OMEGA} | arguments)


@pytest.mark.parametrize(
    ("name", "value"),
    [("dr0", 1 * u.mas), ("du0", 1.0), ("j2_rate", -3e-6), ("dxi0", [1, 2] * u.mas)],
)
def test_bad_p04(name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        ap.P04(**{name: value})


def test_available_models():
    table = ap.available_models()
    (row,) = table[table["name"] == "F03"]
    assert (row["first_year"], row["last_year"]) == (1600, 2200)
    assert all(table["reference"] != "")


@pytest.mark.parametrize(
    "method",
    ["matrix", "poles", "angles", "rotation_vector", "uncertainty", "published_angles"],
)
def test_every_method_reads_historical_dates(method):
    method = getattr(ap.get_precession("Vondrak2010"), method)
    expected = method(Time(786554.5, format="jd", scale="ut1"))
    assert np.array_equal(u.Quantity(method("21 June 2560 BC")), u.Quantity(expected))
