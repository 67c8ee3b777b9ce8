"""Measure the command's time and memory, beside astropy reading and writing alone.

Run ``python benchmarks/command.py`` on Linux (about ten minutes, 3 GB of disk).
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

_COPY_WITH_ASTROPY = (
    "import sys; from astropy.table import Table; "
    "Table.read(sys.argv[1]).write(sys.argv[2], overwrite=True)"
)


def write_catalogue(path: Path, rows: int) -> None:
    """Write a CSV file like a Gaia query's result."""
    random = np.random.default_rng(3)
    with path.open("w") as file:
        file.write("source_id,ra,dec,parallax,pmra,pmdec,ref_epoch\n")
        for start in range(0, rows, 100_000):
            count = min(rows - start, 100_000)
            lows, highs = [1e17, 0, -90, 0, -50, -50], [6e18, 360, 90, 10, 50, 50]
            values = random.uniform(lows, highs, (count, 6))
            np.savetxt(file, values, fmt="%d,%.12f,%.12f,%.6f,%.6f,%.6f,2016.0")


def measure(*words: object) -> tuple[float, float]:
    """Return a Python process's seconds and peak resident megabytes."""
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *map(str, words)], stderr=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{words} failed with status {status}")
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def main() -> None:
    """Print the time and memory at two sizes."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[10**6, 10**7])
    sizes = parser.parse_args().rows
    print(
        "rows, file MB, output, seconds, peak MB, time and memory over astropy's copy"
    )
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "stars.csv")
        for rows in sizes:
            write_catalogue(source, rows)
            for kind in ("fits", "ecsv"):
                target = Path(folder, f"out.{kind}")
                ours = measure(
                    *(
                        "-m",
                        "astroprec",
                        "transform",
                        source,
                        "-o",
                        target,
                        "--overwrite",
                    ),
                    *("--to", "mean-equatorial", "--time", "2560 BCE"),
                )
                peer = measure("-c", _COPY_WITH_ASTROPY, source, target)
                print(
                    f"{rows}, {source.stat().st_size / 1e6:.0f}, {kind}, "
                    f"{ours[0]:.0f}, {ours[1]:.0f}, "
                    f"{ours[0] / peer[0]:.2f}, {ours[1] / peer[1]:.2f}"
                )


if __name__ == "__main__":
    main()
