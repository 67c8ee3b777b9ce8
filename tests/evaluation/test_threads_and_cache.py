import threading
from concurrent.futures import ThreadPoolExecutor

import erfa
import numpy as np
import pytest
from astropy.time import Time

import astroprec as ap
from astroprec.evaluation._smooth import _cached, evaluate

from ..helpers import (
    distance_uas,
    epochs,
    make_frame,
    matrix_error_uas,
    random_stars,
    run_python,
)

SPARSE = np.full(4000, erfa.DJ00), np.arange(4000) * 20.0


def test_sparse_rows_are_shared_between_threads():
    meeting = threading.Barrier(2, timeout=60)
    first_calls = threading.local()

    def meet(jd1, jd2):
        if len(jd1) and not vars(first_calls):
            first_calls.done = meeting.wait()
        return jd2

    with ap.max_threads.set(2):
        assert (evaluate(meet, SPARSE) == SPARSE[1]).all()


def test_one_thread_means_the_callers():
    threads = set()
    with ap.max_threads.set(1):
        evaluate(lambda jd1, jd2: threads.add(threading.get_ident()) or jd2, SPARSE)
    assert threads == {threading.get_ident()}


@pytest.mark.parametrize("in_main_script", ["pass", "transform()"])
def test_work_after_the_main_script_has_ended(in_main_script):
    printed = run_python(f"""
import atexit, threading
import erfa
import numpy as np
from astropy.coordinates import SkyCoord

def transform():
    import astroprec as ap

    stars = SkyCoord(np.linspace(0, 6, 50_000), 0.5, unit="rad")
    with ap.max_threads.set(2):
        found = stars.transform_to(ap.TrueEquatorial(equinox="J2000"))
    expected = erfa.rxp(erfa.pnm06a(erfa.DJ00, 0), erfa.s2c(stars.ra.rad, 0.5))
    return np.abs(found.cartesian.xyz.value.T - expected).max() < 1e-14

def outlive():
    threading.main_thread().join()
    print(transform())

{in_main_script}
threading.Thread(target=outlive).start()
atexit.register(lambda: print(transform()))
""")
    assert printed.split() == ["True", "True"]


@pytest.mark.parametrize("shape", [(40_000, 1), (1, 40_000), (20_000, 2), (3, 15_000)])
def test_chunks_along_any_axis(shape):
    stars = random_stars(shape[0])[:, np.newaxis]
    time = epochs(np.linspace(2020, 2020.1, shape[1]))
    found = stars.transform_to(make_frame(ap.Horizontal, time))
    corner = stars[-1, 0].transform_to(make_frame(ap.Horizontal, time[-1]))
    assert distance_uas(found[-1, -1], corner) < 0.01
    with ap.max_threads.set(1):
        assert (
            distance_uas(found, stars.transform_to(make_frame(ap.Horizontal, time)))
            == 0
        )


@pytest.mark.parametrize(
    ("value", "error"), [(0, ValueError), (1.5, TypeError), (False, TypeError)]
)
def test_bad_thread_count(value, error):
    with pytest.raises(error, match="max_threads"):
        ap.max_threads.set(value)


def test_cache_is_reused_bounded_and_safe_from_callers():
    calls = []

    def function(jd1, jd2):
        calls.append(jd2)
        return jd2 + 1

    value = evaluate(function, (np.array(erfa.DJ00), np.array(1.0)))
    with pytest.raises(ValueError, match="WRITEABLE"):
        value.flags.writeable = True
    assert evaluate(function, (np.array(erfa.DJ00), np.array(1.0))) == 2
    assert len(calls) == 1
    for day in range(1000):
        evaluate(function, (np.array(erfa.DJ00), np.array(float(day))))
    assert _cached.cache_info().currsize <= 256


def test_one_nights_interpolation_is_fitted_once():
    counts = []

    def function(jd1, jd2, factor):
        counts.append(len(jd1))
        return factor * ((jd1 - erfa.DJ00) + jd2)

    for factor, start, dates_so_far in ((2, 1.0, 24), (2, 1.1, 24), (3, 1.0, 48)):
        night = np.full(100, erfa.DJ00), np.linspace(start, start + 0.5, 100)
        found = evaluate(function, night, factor)
        assert found == pytest.approx(factor * night[1], abs=1e-12)
        assert sum(counts) == dates_so_far
        found[:] = 0


def test_cache_under_many_threads():
    times = [epochs(2000 + index % 300 / 7) for index in range(900)]

    def miss(time):
        matrix = ap.Orientation(time).true_matrix
        error = matrix_error_uas(matrix, erfa.pnm06a(time.jd1, time.jd2))
        matrix[:] = 0
        return error

    with ThreadPoolExecutor(6) as pool:
        assert max(pool.map(miss, times)) < 0.01


def test_many_utc_times_are_converted_in_chunks():
    time = Time(np.linspace(57000, 58500, 40_000), format="mjd", scale="utc")
    found = ap.get_precession("IAU2006").matrix(time)
    assert matrix_error_uas(found, erfa.pmat06(time.tt.jd1, time.tt.jd2)) < 0.01
