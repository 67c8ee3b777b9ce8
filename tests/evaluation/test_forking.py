"""A child that is forked while another thread works must be able to work too."""

import os

import pytest

from ..helpers import run_python

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")

# Each test runs in a new interpreter, so that pytest itself is never forked.
START = """
import os, signal, threading, time, warnings
import numpy as np
from astropy.time import Time
import astroprec as ap

# Python 3.12 and later warn of any fork in a process that has threads.
warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)

def succeeds_in_a_child(function):
    child = os.fork()
    if child == 0:
        signal.alarm(60)  # Ends a child that hangs.
        try:
            os._exit(0 if function() else 1)
        finally:
            os._exit(2)
    return os.waitpid(child, 0)[1] == 0
"""


def test_fork_while_series_are_summed():
    run_python(f"""{START}
years = np.random.default_rng(1).uniform(1000, 3000, 3000)
dates = Time(years, format="jyear", scale="tdb")
expected = ap.Orientation(dates).true_matrix

def is_right():
    return np.array_equal(ap.Orientation(dates).true_matrix, expected)

def work():
    while not done.is_set():
        is_right()

done = threading.Event()
thread = threading.Thread(target=work)
thread.start()
try:
    assert all(succeeds_in_a_child(is_right) for _ in range(8))
finally:
    done.set()
    thread.join()
""")


def test_fork_while_a_models_property_is_computed():
    run_python(f"""{START}
class Slow(ap.Precession):
    def compute_poles(self, t):
        if threading.current_thread() is thread:
            started.set()
            done.wait()
        return ap.get_precession("LC").compute_poles(t)

model = Slow("slow", (1000, 3000), "a test")
started, done = threading.Event(), threading.Event()
thread = threading.Thread(target=lambda: model.bias)
thread.start()
started.wait()
try:
    assert succeeds_in_a_child(lambda: model.bias.shape == (3, 3))
finally:
    done.set()
    thread.join()
""")


def test_a_fork_waits_until_the_guarded_work_is_complete():
    run_python(f"""{START}
from astroprec.evaluation import fork_safe_lock

def work():
    with lock:
        started.set()
        time.sleep(0.2)
        results.append("complete")

def is_complete():
    with lock:
        return results == ["complete"]

lock, started, results = fork_safe_lock(), threading.Event(), []
threading.Thread(target=work).start()
started.wait()
assert succeeds_in_a_child(is_complete)
""")
