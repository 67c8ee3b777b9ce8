"""The settings, used from several threads."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import permutations

import pytest

import astroprec as ap

from ..helpers import run_python


@pytest.mark.parametrize("closing_order", list(permutations(range(3))), ids=str)
@pytest.mark.parametrize(
    ("setting", "values"),
    [(ap.use_interpolation, [False, False, False]), (ap.max_threads, [1, 2, 3])],
)
def test_blocks_in_threads_may_end_in_any_order(setting, values, closing_order):
    before = setting.get()
    with ExitStack() as stack:
        threads = [stack.enter_context(ThreadPoolExecutor(1)) for _ in values]
        blocks = [ExitStack() for _ in values]
        for thread, block, value in zip(threads, blocks, values, strict=True):
            context = thread.submit(setting.set, value).result()
            thread.submit(block.enter_context, context).result()

        still_open = dict(enumerate(values))
        for index in closing_order:
            assert setting.get() == still_open[max(still_open)]
            threads[index].submit(blocks[index].close).result()
            del still_open[index]
    assert setting.get() == before


def test_a_block_reaches_other_threads_and_ends_on_an_error():
    with ThreadPoolExecutor(1) as pool, ap.max_threads.set(3):
        with pytest.raises(ZeroDivisionError), ap.max_threads.set(5):
            pool.submit(lambda: 1 / (ap.max_threads.get() - 5)).result()
        assert pool.submit(ap.max_threads.get).result() == 3


def test_without_a_block_the_value_stays():
    run_python("""
from concurrent.futures import ThreadPoolExecutor
import astroprec as ap

assert repr(ap.max_threads.set(2)) == "<ScienceState max_threads: 2>"
with ap.max_threads.set(3):
    ap.max_threads.set(4)
    assert ap.max_threads.get() == 4
assert ap.max_threads.get() == 2
with ThreadPoolExecutor(1) as pool:
    pool.submit(ap.max_threads.set, 5)
assert ap.max_threads.get() == 5
assert ap.use_interpolation.get() is True
""")
