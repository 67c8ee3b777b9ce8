"""What ``position`` says of its uncertainty."""

import re

import astropy.units as u
import numpy as np
import pytest

import astroprec as ap

GIZA = "--location", "31.13,29.98"


def test_the_uncertainty_includes_the_stars(run):
    result = run("position", "alpha Cen A", "--time", "2560 BCE")
    star = ap.star_uncertainty("alpha Cen A", "2560 BCE")
    model = ap.get_precession("Vondrak2011").uncertainty(ap.parse_time("2560 BCE"))
    stated = re.search(r"uncertain by (\d+) arcsec", result.out)
    assert int(stated[1]) == round(np.hypot(star, model).to_value(u.arcsec))
    assert "left out" not in result.err


@pytest.mark.filterwarnings("ignore:The built-in ephemeris")
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["Deneb", "--time", "2560 BCE"], "the precession model"),
        (["Sirius", "--time", "2560 BCE"], "the star's motion"),
        (["Deneb", "--time", "2560 BCE", "--to", "icrs"], "the star's motion"),
        (["Sirius", "--time", "J-2560", *GIZA], "Delta T"),
        (["Moon", "--time", "500 BCE"], "Delta T"),
        (["Jupiter", "--time", "500 BCE"], "the body's orbit"),
    ],
)
def test_the_largest_cause_is_named(run, words, cause):
    assert f"mostly from {cause}\n" in run("position", *words).out


def test_unknown_errors_are_said_to_be_left_out(run):
    result = run("position", "211.1 64.4", "--time", "2560 BCE")
    assert "own errors are not known, and are left out" in result.err


@pytest.mark.filterwarnings("default:The Pleiades")
def test_the_pleiades(run):
    result = run("position", "Pleiades", "--time", "700 BCE")
    assert result.out == run("position", "Alcyone", "--time", "700 BCE").out
    assert result.err.count("Alcyone") == 1
