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
    with path.open("w", encoding="utf-8") as file:
        file.write("source_id,ra,dec,parallax,pmra,pmdec,ref_epoch\n")
        for start in range(0, rows, 100_000):
            count = min(rows - start, 100_000)
            lows, highs = [1e17, 0, -90, 0, -50, -50], [6e18, 360, 90, 10, 50, 50]
            values = random.uniform(lows, highs, (count, 6))
            np.savetxt(file, values, fmt="%d,%.12f,%.12f,%.6f,%.6f,%.6f,2016.0")


def measure(*words: object) -> np.ndarray:
    """Return a Python process's processor and wall seconds, and peak megabytes."""
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *map(str, words)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{words} failed with status {status}")
    wall = time.perf_counter() - start
    return np.array([usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1000])


def main() -> None:
    """Print the time and memory at two sizes."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[10**6, 10**7])
    sizes = parser.parse_args().rows
    position = ["-m", "astroprec", "position", "Vega", "--time", "now"]
    position += ["--location", "31,30"]
    rounds = [
        [measure(*position), measure("-c", "import astropy.coordinates")]
        for _ in range(5)
    ]
    ours, peer = np.median(rounds, axis=0)
    print("cpu s, wall s, peak MB; then their ratios to astropy's")
    print(
        "position --location, beside an import:", ours.round(2), (ours / peer).round(2)
    )
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "stars.csv")
        for rows in sizes:
            write_catalogue(source, rows)
            for kind in ("fits", "ecsv"):
                target = Path(folder, f"out.{kind}")
                files = source, "-o", target, "--overwrite"
                frame = "--to", "mean-equatorial", "--time", "2560 BCE"
                ours = measure("-m", "astroprec", "transform", *files, *frame)
                peer = measure("-c", _COPY_WITH_ASTROPY, source, target)
                label = f"{rows} rows, {source.stat().st_size / 1e6:.0f} MB, to {kind}:"
                print(label, ours.round(), (ours / peer).round(2))


if __name__ == "__main__":
    main()
