"""Integrating the Earth's axis, and fitting series to it."""

import astropy.units as u
import erfa
import numpy as np
import pytest

import astroprec as ap
from astroprec import lab

from ..helpers import at_centuries, epochs, make_frame, random_stars


def test_with_p03s_j2_rate_for_ever_it_follows_vondrak_2011():
    model = lab.integrate_precession("P03")
    apart = lab.compare(model, epochs(np.arange(-10_000, 2001, 250)), "Vondrak2011")
    assert apart["pole"].max() < 100 * u.arcsec
    assert lab.compare(model, ["J1000", "J3000"])["pole"].max() < 0.1 * u.arcsec
    assert random_stars(2).transform_to(
        make_frame(ap.Horizontal, "J-9000", precession=model)
    ).shape == (2,)


def test_j2_turns_the_equinox_in_proportion():
    """P03's J2 rate is worth -7 mas t**2 (Capitaine et al. 2003, Table 3)."""
    steady = lab.integrate_precession(j2="constant")
    drifting = lab.integrate_precession(j2=lambda t: 1.0826e-3 * (1 - 2.7774e-6 * t))
    found = lab.compare(drifting, "J0", steady, angles="psi_a")["psi_a"]
    assert u.allclose(found, -7 * 20**2 * u.mas, rtol=0.01)


def test_an_impossible_j2_is_refused():
    with pytest.raises(ValueError, match=r"within 10%.*j2='fading'"):
        lab.integrate_precession("LC")
    with pytest.raises(ValueError, match="J2 must be positive"):
        lab.integrate_precession(j2=lambda t: t * np.nan)


def test_finds_vondrak_2011s_periods():
    fit = lab.fit_long_term("Vondrak2011")
    periods = fit["period"].to_value(u.hyr)
    for leading in (256.75, 708.15, 274.20, 241.45, 2309.00):
        assert np.abs(periods[:6] / leading - 1).min() < 0.01

    t = np.array([-1777.7, -100, 0, 999.9])
    phases = 2 * np.pi * t[:, np.newaxis] / periods
    X = np.polynomial.polynomial.polyval(t, fit.meta["cubic"]["X"].value)
    X += np.cos(phases) @ fit["X_cos"].value + np.sin(phases) @ fit["X_sin"].value
    assert np.abs(X - erfa.ltpb(2000 + 100 * t)[:, 2, 0] * erfa.DR2AS).max() < 1


def test_a_fit_keeps_the_value_at_j2000():
    fit = lab.fit_long_term("Integrated", ("psi_a", "omega_a"), terms=6)
    assert fit["period"][0].value == pytest.approx(
        402.9, rel=0.02
    )  # the paper's Table 1
    omega = fit.meta["cubic"]["omega_a"][0] + fit["omega_a_cos"].sum()
    assert abs(omega - 84381.406 * u.arcsec) < 1 * u.mas


def test_earth_orbit_today():
    """Simon et al. (1994) give 0.0167086 and 102.9373 degrees."""
    (row,) = lab.earth_orbit(at_centuries(0))
    assert row["eccentricity"] == pytest.approx(0.0167086, abs=5e-6)
    assert abs(row["perihelion"] - 102.9373 * u.deg) < 0.02 * u.deg
