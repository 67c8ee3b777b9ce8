"""How large arrays are cut up, for the cache and for BLAS."""

import erfa
import numpy as np
import pytest

from astroprec.evaluation import CHUNK_ROWS, evaluate, map_chunks


@pytest.mark.parametrize(
    "shape",
    [(100_000,), (600, 600), (300, 3000), (3, 70_000), (70_000, 3), (150, 140, 130)],
)
def test_each_cell_is_in_one_chunk_that_fits_the_cache(shape):
    indices, sizes = np.indices(shape, sparse=True), []

    def number_cells(take):
        numbers = np.ravel_multi_index([take(index) for index in indices], shape)
        sizes.append(numbers.size)
        assert numbers.shape[-1] >= min(shape[-1], 512)
        return [numbers]

    (numbers,) = map_chunks(number_cells, shape, [()])
    assert (numbers.ravel() == np.arange(numbers.size)).all()
    assert sum(sizes) == numbers.size
    assert max(sizes) < 1.5 * CHUNK_ROWS


@pytest.mark.parametrize("columns", [1, 9, 54])
@pytest.mark.parametrize("is_sorted", [True, False])
def test_interpolation_gives_blas_no_reason_for_threads(
    columns, is_sorted, monkeypatch
):
    def waves(jd1, jd2):
        days = (jd1 - erfa.DJ00) + jd2
        return np.sin(0.2 * days[:, np.newaxis] + np.arange(columns))

    matmul, multiplications = np.matmul, []

    def counting(first, second, out):
        multiplications.append(first.size * second.shape[-1])
        return matmul(first, second, out=out)

    monkeypatch.setattr(np, "matmul", counting)
    days = np.random.default_rng(5).uniform(0, 40, 40_000)
    date = np.array(erfa.DJ00), np.sort(days) if is_sorted else days
    assert np.abs(evaluate(waves, date) - waves(*date)).max() < 2e-14
    # This is where OpenBLAS starts them.
    assert max(multiplications) <= 65536 * 4
