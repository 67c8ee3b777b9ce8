import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.time import Time

import astroprec as ap
from astroprec.evaluation._smooth import evaluate

from ..helpers import (
    FRAMES,
    NUTATION_NAMES,
    PRECESSIONS,
    directions,
    distance_uas,
    make_frame,
    random_stars,
)

RANDOM = np.random.default_rng(4)
# Two whole segments about the leap second of 2016, their three edges, and that second.
EDGES = erfa.DJ00 + 16 * np.array([387, 388, 389])
JD1 = np.r_[np.full(100, EDGES[0]), EDGES, EDGES, 2457754.5, 2457754.5]
JD2 = np.r_[RANDOM.uniform(0, 32, 100), np.zeros(3), np.full(3, -1e-11), -5e-6, 5e-6]
STARS = random_stars(len(JD1))


def both_ways(frame, stars=STARS):
    interpolated = stars.transform_to(frame)
    with ap.use_interpolation.set(False):
        return interpolated, stars.transform_to(frame)


@pytest.mark.parametrize("frame_class", FRAMES)
@pytest.mark.parametrize("model", PRECESSIONS, ids=str)
def test_every_model_and_frame(frame_class, model):
    time = Time(JD1, JD2, format="jd", scale="tt")
    assert (
        0
        < distance_uas(*both_ways(make_frame(frame_class, time, precession=model)))
        < 0.01
    )


@pytest.mark.parametrize("nutation", NUTATION_NAMES)
@pytest.mark.parametrize("scale", ["utc", "tdb", "ut1"])
def test_every_nutation_and_scale(nutation, scale):
    time = Time(JD1, JD2, format="jd", scale=scale)
    assert (
        distance_uas(*both_ways(make_frame(ap.Horizontal, time, nutation=nutation)))
        < 0.01
    )


@pytest.mark.filterwarnings("ignore::astroprec.ValidityWarning")
@pytest.mark.parametrize("frame_class", [ap.TrueEcliptic, ap.Horizontal])
@pytest.mark.parametrize("model", ["Vondrak2011", "Vondrak2010"])
@pytest.mark.parametrize(
    "year", [-197_000, -13_000, -4000, 1000, 3000, 17_000, 201_000]
)
def test_far_epochs_and_the_joins_in_other_quantities(frame_class, model, year):
    time = Time(sum(erfa.epj2jd(year)) - 16, JD2, format="jd", scale="tt")
    frame = make_frame(
        frame_class,
        time,
        precession=model,
        nutation="IAU2006" if abs(year) < 8000 else "none",
    )
    assert distance_uas(*both_ways(frame)) < 0.01


@pytest.mark.parametrize("frame_class", [ap.TrueEcliptic, ap.Horizontal])
def test_whatever_else_is_in_the_batch(frame_class):
    alone = both_ways(make_frame(frame_class, Time(JD1, JD2, format="jd")))[1]
    others = np.r_[
        2.1e6, 2.8e6, RANDOM.uniform(2.44e6, 2.46e6, 30), np.full(50, 2.45e6), 1e12
    ]
    time = Time(np.r_[JD1, others], np.r_[JD2, 0 * others], format="jd")
    time[-1] = np.ma.masked
    stars = STARS[np.arange(len(time)) % len(STARS)]
    batch, direct = both_ways(make_frame(frame_class, time), stars)
    assert batch.mask.tolist() == time.mask.tolist()
    assert distance_uas(batch[: len(STARS)], alone) < 0.01
    assert distance_uas(batch[:-1], direct[:-1]) < 0.01


def test_nan_times():
    time = Time(JD1, JD2, format="jd", scale="tt")
    time.jd2[3] = np.nan  # Time's constructor would refuse it.
    for frame_class in FRAMES:
        found, direct = map(directions, both_ways(make_frame(frame_class, time)))
        assert np.flatnonzero(np.isnan(found[:, 0])).tolist() == [3]
        assert distance_uas(np.delete(found, 3, 0), np.delete(direct, 3, 0)) < 0.01


DENSE = RANDOM.uniform(0, 48, 50_000)


@pytest.mark.parametrize(
    ("days", "most"),
    [
        (DENSE, 3 * 24),
        (np.r_[DENSE, 1e8], 3 * 24 + 1),
        (np.r_[DENSE, DENSE - 16e5], 6 * 24),
        (RANDOM.uniform(0, 16 * 3000, 100_000), 3000 * 24),
        (np.tile(np.arange(100) * 50.0, 200), 100),
        (np.arange(20) * 0.5, 20),
        (np.arange(3000) * 17.0, 3000),
    ],
    ids=["dense", "outlier", "clusters", "thin", "repeated", "few", "sparse"],
)
def test_work_done(days, most):
    counts = []

    def wave(jd1, jd2):
        counts.append(len(jd1))
        return np.sin(((jd1 - erfa.DJ00) % 8 + jd2) * np.pi / 4)

    date = erfa.DJ00 + np.floor(days), days - np.floor(days)
    found = evaluate(wave, date)
    assert sum(counts) <= most
    np.testing.assert_allclose(found, wave(*date), rtol=0, atol=1e-12)


def test_broadcast_times_are_evaluated_once(monkeypatch):
    counts, pmat06 = [], erfa.ufunc.pmat06
    monkeypatch.setattr(
        erfa.ufunc, "pmat06", lambda *d: counts.append(d[0].size) or pmat06(*d)
    )
    time = Time("J2000") + np.arange(5) * u.yr
    with ap.use_interpolation.set(False):
        STARS[:, np.newaxis].transform_to(ap.MeanEquatorial(equinox=time))
    assert sum(counts) == 5


def test_the_switch_takes_only_booleans():
    with pytest.raises(TypeError, match="True or False"):
        ap.use_interpolation.set("no")
