"""What holds for every model."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import astroprec as ap

from ..helpers import PRECESSIONS, epochs, matrix_error_uas, rotation

pytestmark = pytest.mark.parametrize("model", PRECESSIONS, ids=str)


def whole_span(model):
    return epochs(np.r_[np.linspace(*model.years, 201), 2000, 2000 + 1e-7, 1999.99])


@given(data=st.data())
def test_matrix_is_a_rotation(model, data):
    matrix = model.matrix(epochs(data.draw(st.floats(*model.years))))
    assert matrix_error_uas(matrix @ matrix.T, np.eye(3)) < 0.01
    assert np.linalg.det(matrix) > 0


def test_scalar_equals_array(model):
    time = whole_span(model)[::17].reshape(3, 4)
    assert model.matrix(time).shape == (3, 4, 3, 3)
    assert matrix_error_uas(model.matrix(time)[1, 2], model.matrix(time[1, 2])) < 0.01
    for many, one in zip(model.angles(time), model.angles(time[1, 2]), strict=True):
        assert one.isscalar
        assert u.allclose(many[1, 2], one, rtol=1e-13, atol=0.01 * u.uas)


def test_every_set_of_angles_rebuilds_the_matrix(model):
    time, tolerance = whole_span(model), 0.01
    if model == "IAU2006":
        # Its angles are ERFA's separate polynomials, which agree only near J2000.
        time, tolerance = epochs(np.linspace(1900, 2100, 21)), 1
    a, matrix = model.angles(time), model.matrix(time)
    biased = [
        [("x", a.epsilon_0), ("z", -a.psi_a), ("x", -a.omega_a), ("z", a.chi_a)],
        [("z", -a.zeta_a), ("y", a.theta_a), ("z", -a.z_a)],
        [("z", a.gamma), ("x", a.phi), ("z", -a.psi), ("x", -a.epsilon_a)],
        [
            ("x", a.epsilon_0),
            ("z", a.Pi_a),
            ("x", a.pi_a),
            ("z", -a.Pi_a - a.p_a),
            ("x", -a.epsilon_a),
        ],
    ]
    for steps in biased:
        assert matrix_error_uas(rotation(*steps) @ model.bias, matrix) < tolerance * (
            1 + (model == "IAU2006")
        )
    bars = (x.to_value(u.rad) for x in (a.gamma_bar, a.phi_bar, a.psi_bar, a.epsilon_a))
    assert matrix_error_uas(erfa.fw2m(*bars), matrix) < 0.01


def test_precession_counts_its_turns(model):
    angles = model.angles(epochs(np.linspace(*model.years, 401)))
    for angle in (angles.psi_a, angles.p_a, angles.psi_bar):
        rate = np.diff(angle.to_value(u.arcsec)) / (np.ptp(model.years) / 400)
        # A lost turn would be over 1000 arcsec a year.
        assert_allclose(rate, 50.4, atol=15)


def test_rotation_vector_rebuilds_the_matrix(model):
    time = whole_span(model)
    vector = model.rotation_vector(time).to_value(u.rad)
    # ERFA's long-term matrix is orthonormal to 0.003 uas, which grows near half a turn.
    assert matrix_error_uas(erfa.rv2m(vector), model.matrix(time)) < 0.1


def test_empty_and_masked_times(model):
    assert model.matrix(epochs([])).shape == (0, 3, 3)
    time = epochs([2000.0, 5e6, 2100.0])
    time[1] = np.ma.masked
    assert model.matrix(time).mask[:, 0, 0].tolist() == [False, True, False]
    assert model.angles(time).psi_a.mask.tolist() == [False, True, False]
    assert model.rotation_vector(time).mask[:, 2].tolist() == [False, True, False]


def test_warns_once_just_outside_its_years(model):
    first, last = model.years
    if last > 1e6:
        pytest.skip("it holds to the hard limit")
    with pytest.warns(ap.ValidityWarning, match=f"{first:.0f} to {last:.0f}") as record:
        model.matrix(epochs([first - 1, last + 1]))
    assert len(record) == 1
    assert str(model) in str(record[0].message)
    assert record[0].filename == __file__


def test_stays_finite_to_the_hard_limit_and_stops_there(model):
    with pytest.warns(ap.ValidityWarning):
        earth = ap.Orientation(["J-998000", "J1002000"], model)
    assert np.isfinite(earth.terrestrial_matrix).all()
    with pytest.raises(ValueError, match="1,000,000 years"):
        model.angles("J1002001")
