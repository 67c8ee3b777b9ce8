"""Random text tables are read row for row, or refused. None is misread."""

import numpy as np
import pytest
from astropy.coordinates import Angle

# These are also units, or the names of galactic coordinates.
FLAGS = list("HLBGhdms")


def random_file(seed):
    """Return a file's text, its angles in degrees, and whether it has a header."""
    random = np.random.default_rng(seed)
    count = random.integers(1, 9)
    delimiter = random.choice([",", ";", "|", "\t", " "])
    ra, dec = random.uniform(25, 360, count), random.uniform(-89, 89, count)

    # Each column is its name, its unit and its cells.
    if random.random() < 0.5:
        position = [
            ("ra", "deg", [f"{value:.6f}" for value in ra]),
            ("dec", "deg", [f"{value:+.6f}" for value in dec]),
        ]
    else:
        style = {"sep": ":", "pad": True, "precision": 3}
        position = [
            ("ra", "h:m:s", Angle(ra / 15, "hour").to_string(**style)),
            ("dec", "d:m:s", Angle(dec, "deg").to_string(alwayssign=True, **style)),
        ]
    others = [
        ("number", "-", random.integers(1, 99999, count).astype(str)),
        ("name", "-", [f"star{row}" for row in range(count)]),
        ("vmag", "mag", [f"{value:.2f}" for value in random.uniform(-1, 9, count)]),
        *((f"flag{n}", "-", random.choice(FLAGS, count)) for n in range(3)),
    ]
    columns = [others[i] for i in random.permutation(6)[: random.integers(7)]]
    place = random.integers(len(columns) + 1)
    columns[place:place] = position

    names, units, cells = zip(*columns, strict=True)
    rows = list(zip(*cells, strict=True))
    has_header = random.random() < 0.5
    if has_header:
        rows = [names, units, *rows] if random.random() < 0.5 else [names, *rows]
    lines = [delimiter.join(row) for row in rows]
    if random.random() < 0.3:
        lines.insert(0, random.choice(["# A remark", "Stars of the survey", ""]))
    return "\n".join(lines) + "\n", ra, dec, has_header


@pytest.mark.parametrize("first_seed", range(0, 300, 50))
def test_the_rows_read_are_the_rows_written(read, first_seed):
    refused = 0
    for seed in range(first_seed, first_seed + 50):
        text, ra, dec, has_header = random_file(seed)
        try:
            coord = read(text).coord
        except ValueError as error:
            assert not has_header, text
            assert "`ra=" in str(error), text  # noqa: PT017
            refused += 1
            continue
        assert coord.ra.deg == pytest.approx(ra, abs=1e-5), text
        assert coord.dec.deg == pytest.approx(dec, abs=1e-5), text
    assert refused < 5
