import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import CartesianDifferential, CartesianRepresentation
from astropy.utils.exceptions import AstropyUserWarning
from numpy.testing import assert_allclose

from astroprec import lab

from ..helpers import BIAS, epochs

TIME = epochs(np.linspace(1000, 3000, 2922))
T = (TIME.jyear - 2000) / 100


def circular_orbit(pole):
    position = erfa.pn(np.cross(pole, erfa.s2c(628.3 * T, 0)))[1]
    return position * u.au, np.cross(pole, position) * 30 * u.km / u.s


def test_recovers_the_iau_2006_ecliptic_from_under_the_great_inequality():
    wobble = 7e-3 * erfa.DAS2R * np.sin(2 * erfa.faju03(T) - 5 * erfa.fasa03(T))
    ecliptic = erfa.ecm06(TIME.jd1, TIME.jd2)
    to_j2000 = erfa.ecm06(erfa.DJ00, 0)
    pole = ecliptic[:, 2] + wobble[:, np.newaxis] * to_j2000[0]
    fit = lab.fit_ecliptic(TIME, *circular_orbit(pole), great_inequality=True)
    assert_allclose(fit["P_a"][:3].to_value(u.mas), [0, 4199.094, 193.9873], atol=0.002)
    assert_allclose(
        fit["Q_a"][:3].to_value(u.mas), [0, -46811.015, 51.0283], atol=0.002
    )
    assert u.allclose(
        fit.meta["great_inequality"]["P_a"], [7, 0] * u.mas, atol=2 * u.uas
    )

    solved = lab.solve_precession(fit)
    assert lab.compare(solved, "J2100")["rotation"] < 5 * u.uas


def test_recovers_the_elements_of_simon_1994():
    orbit = erfa.plan94(TIME.jd1, TIME.jd2, 3)
    position = CartesianRepresentation(orbit["p"] @ BIAS, unit=u.au, xyz_axis=-1)
    velocity = CartesianDifferential(orbit["v"] @ BIAS, unit=u.au / u.day, xyz_axis=-1)
    fit = lab.fit_ecliptic(TIME, position, velocity)
    tilt, node = 46.997289 * u.arcsec, 174.87317577 * u.deg
    found = [fit["P_a"][1], fit["Q_a"][1]]
    assert u.allclose(
        found, tilt * [np.sin(node), np.cos(node)], rtol=0, atol=2 * u.uas
    )


def test_bad_arguments():
    position, velocity = circular_orbit(erfa.ecm06(erfa.DJ00, 0)[2])
    with pytest.raises(ValueError, match=r"position must have the shape \(2922, 3\)"):
        lab.fit_ecliptic(TIME, position.T, velocity)
    with pytest.raises(u.UnitsError, match="velocity must be"):
        lab.fit_ecliptic(TIME, position, position)
    with pytest.raises(ValueError, match="equatorial"):
        lab.fit_ecliptic(TIME, *circular_orbit([0, 0, 1]))
    with pytest.raises(ValueError, match="too few"):
        lab.fit_ecliptic(TIME[:3], position[:3], velocity[:3])


def vsop87_line(start, amplitude, phase, frequency):
    """Write a term in the authors' Fortran format; the unused fields are zero."""
    unused = f"{1:5}{'  0' * 12}{0:15.11f}{0:18.11f}"
    return f" {start}{unused}{amplitude:18.11f}{phase:14.11f}{frequency:20.11f} "


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_the_terms_in_a_vsop87_file_are_subtracted(tmp_path, newline):
    lines = [
        " VSOP87 VERSION  0    EMB       VARIABLE 5 (ALKHQP)    *T**0      1 TERMS",
        vsop87_line("0340", 1e-3, 1, 500),  # another variable
        vsop87_line("0350", 4e-7, 0.5, 775.5),
        vsop87_line("0351", 1e-3, 3.14159265359, 0),  # the slow motion
        vsop87_line("0361", 2e-7, 4, 1059.4),
    ]
    path = tmp_path / "VSOP87.emb"
    path.write_text("\n".join(lines), encoding="ascii", newline=newline)
    millennia = T / 10
    q = 4e-7 * np.cos(0.5 + 775.5 * millennia) - 1e-6 * millennia
    p = 2e-7 * millennia * np.cos(4 + 1059.4 * millennia)
    # Capitaine et al. (2004), Table 5
    axes = erfa.rx(84381.40889 * erfa.DAS2R, erfa.rz(-0.05132 * erfa.DAS2R, np.eye(3)))
    orbit = circular_orbit(np.c_[2 * p, -2 * q, np.ones_like(p)] @ axes)
    for given in (path, str(path)):
        fit = lab.fit_ecliptic(TIME, *orbit, periodic=given)
        assert fit.meta["rms"] < 0.01 * u.uas
        assert abs(fit["Q_a"][1] + 2e-7 * u.rad) < 0.01 * u.uas

    path.write_text(vsop87_line("1910", 4e-7, 0.5, 775.5), encoding="ascii")
    with pytest.raises(ValueError, match="lacks the Earth-Moon barycentre's q and p"):
        lab.fit_ecliptic(TIME, *orbit, periodic=path)
    with pytest.raises(ValueError, match=r"'VSOP2013' or the path.*no file VSOP2012"):
        lab.fit_ecliptic(TIME, *orbit, periodic="VSOP2012")


def test_the_name_vsop87_changes_only_the_axes():
    orbit = circular_orbit(erfa.ecm06(TIME.jd1, TIME.jd2)[:, 2])
    with pytest.warns(AstropyUserWarning, match="those of VSOP2013 are used"):
        old = lab.fit_ecliptic(TIME, *orbit, periodic="VSOP87")
    new = lab.fit_ecliptic(TIME, *orbit, periodic="VSOP2013")
    assert u.isclose(old.meta["rms"], new.meta["rms"], rtol=1e-6)
    # The published obliquities of the two theories' axes
    tilt = (84381.411063 - 84381.40889) * u.arcsec
    assert abs(old["Q_a"][0] - new["Q_a"][0] - tilt) < 1 * u.uas
