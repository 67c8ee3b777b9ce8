"""Calls for one date after another are interpolated, and no result shows it."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import ICRS, get_body_barycentric
from astropy.time import Time

import astroprec as ap
from astroprec.evaluation import evaluate

from ..helpers import PRECESSIONS, distance_uas, make_frame, random_stars


def test_a_segment_is_fitted_only_when_calls_keep_coming():
    counts = []

    def wave(jd1, jd2):
        counts.append(len(jd2))
        return np.sin((jd1 - erfa.DJ00) + jd2)

    def ask(days):
        counts.clear()
        for day in days:
            found = evaluate(wave, (np.array(erfa.DJ00), np.array(day)), may_keep=True)
            assert abs(found - np.sin(day)) < 1e-8
        return sum(counts)

    assert ask(np.arange(100) * 20.0 + 100) == 100
    assert ask(np.linspace(0, 15.9, 1000)) < 40
    with ap.use_interpolation.set(False):
        assert ask(np.linspace(0.01, 15.8, 100)) == 100


@pytest.mark.filterwarnings("ignore::astroprec.ValidityWarning")
@pytest.mark.parametrize("model", PRECESSIONS, ids=str)
def test_a_star_in_a_loop(model):
    star = random_stars(1)[0]
    year = np.random.default_rng(len(model.name)).uniform(*model.years)
    times = Time(year, format="jyear", scale="tt") + np.arange(16) * u.h
    frames = [make_frame(ap.Horizontal, time, precession=model) for time in times]
    found = [star.transform_to(frame) for frame in frames][-1]
    with ap.use_interpolation.set(False):
        assert distance_uas(found, star.transform_to(frames[-1])) < 0.01


def test_the_moon_in_a_loop():
    times = Time("2021-03-04", scale="tt") + np.arange(20) * u.h
    for time in times:
        moon = ICRS(get_body_barycentric("moon", time))
        found = moon.transform_to(make_frame(ap.Horizontal, time))
    with ap.use_interpolation.set(False):
        assert (
            distance_uas(found, moon.transform_to(make_frame(ap.Horizontal, time)))
            < 0.01
        )
