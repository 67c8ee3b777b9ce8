import astropy.units as u
import erfa
import numpy as np
import pytest
from numpy.testing import assert_allclose

import astroprec as ap

from ..helpers import BIAS, UAS, at_centuries, epochs, matrix_error_uas

P06E = "epsilon_0 psi_a omega_a P_a Q_a pi_a Pi_a epsilon_a chi_a z_a zeta_a theta_a p_a gamma phi psi".split()  # noqa: E501, SIM905
NEAR = at_centuries(np.linspace(-1, 1, 21))


def erfa_angles(time):
    angles = dict(zip(P06E, erfa.p06e(time.jd1, time.jd2), strict=True))
    gamma, phi, psi, _ = erfa.pfw06(time.jd1, time.jd2)
    return angles | {"gamma_bar": gamma, "phi_bar": phi, "psi_bar": psi}


def test_iau_2006_angles_are_erfas():
    time = epochs(np.linspace(1000, 3000, 21))
    angles = ap.get_precession("IAU2006").angles(time)
    for name, expected in erfa_angles(time).items():
        assert_allclose(getattr(angles, name).to_value(u.rad), expected, rtol=1e-15)


@pytest.mark.parametrize("name", ap.PrecessionAngles._fields)
def test_angles_from_the_two_poles_agree_with_p06e(name):
    expected = erfa_angles(NEAR)
    error = getattr(ap.P04().angles(NEAR), name).to_value(u.rad) - expected[name]
    # These place a node, so what they mean on the sky is scaled by the inclination.
    inclination = {"Pi_a": "pi_a", "zeta_a": "theta_a", "z_a": "theta_a"}.get(name)
    if inclination:
        assert np.abs(error).max() < 200 * UAS  # at J2000 too, where it is a limit
        error = error * expected[inclination]
    assert np.abs(error).max() < 1 * UAS


def test_p04_without_arguments_is_p03():
    assert matrix_error_uas(ap.P04().matrix(NEAR), erfa.pmat06(NEAR.jd1, NEAR.jd2)) < 1


def test_iau_1976_angles():
    angles = ap.get_precession("L77").angles(NEAR)
    expected = erfa.prec76(erfa.DJ00, 0, NEAR.jd1, NEAR.jd2)
    found = u.Quantity([angles.zeta_a, angles.z_a, angles.theta_a]).to_value(u.rad)
    assert_allclose(found, expected, rtol=0, atol=0.1 * UAS)


def test_vondrak_2010_stays_by_the_2011_pole():
    time = epochs(np.linspace(-198_000, 202_000, 2001))
    pole = ap.get_precession("Vondrak2010").matrix(time)[:, 2]
    assert erfa.sepp(pole, erfa.ltpb(time.jyear)[:, 2]).max() < 26_500 * UAS


def test_bias():
    assert matrix_error_uas(ap.get_precession("LC").matrix("J2000"), BIAS) < 0.001
    assert (ap.get_precession("IAU1976").bias == BIAS).all()
