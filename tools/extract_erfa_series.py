"""Write the package's tables of series from the numbers in ERFA's source.

    pip download --no-deps --no-binary pyerfa pyerfa && tar xf pyerfa-*.tar.gz
    python tools/extract_erfa_series.py pyerfa-*/liberfa/erfa/src

The tests check that the sums of these tables equal ERFA's results.
"""

import argparse
import math
import re
import textwrap
from itertools import product
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "astroprec"
CREDIT = (
    "Written by tools/extract_erfa_series.py from the numbers in {}.c of ERFA, which "
    "is derived from the IAU's SOFA library. Copyright NumFOCUS Foundation; "
    "BSD-3-Clause."
)
Rows = list[list[float]]


def read_array(source: Path, name: str, width: int) -> Rows:
    """Return the C array ``name``, as rows of ``width`` numbers."""
    without_comments = re.sub(r"/\*.*?\*/", "", source.read_text("utf-8"), flags=re.S)
    # The text between "name[...] =" and the next semicolon
    (body,) = re.findall(rf"\b{name}(?:\[\d*\])+ *=(.*?);", without_comments, re.S)
    numbers = [float(word) for word in re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", body)]
    assert len(numbers) % width == 0
    return [numbers[start : start + width] for start in range(0, len(numbers), width)]


def write_table(path: str, source: Path, about: str, columns: str, rows: Rows) -> None:
    """Write a table, after comments with its description, credit and column names."""
    header = textwrap.wrap(f"{about} {CREDIT.format(source.stem)}", 86)
    lines = [f"# {line}" for line in (*header, columns)]
    lines += [" ".join(f"{number:.15g}" for number in row) for row in rows]
    (PACKAGE / path).parent.mkdir(exist_ok=True)
    (PACKAGE / path).write_text("\n".join(lines) + "\n", "utf-8", newline="\n")


def write_nutation(source: Path) -> None:
    """Write the two tables of IAU 2000A, from nut00a.c."""
    about = (
        "IAU 2000A nutation (Mathews et al. 2002): multiples of the arguments, then "
        "amplitudes in 0.1 microarcsec; t is in centuries."
    )
    write_table(
        "nutation/data/lunisolar.txt",
        source,
        about,
        "l l' F D Om psi_sin psi_t_sin psi_cos eps_cos eps_t_cos eps_sin",
        read_array(source, "xls", 11),
    )
    write_table(
        "nutation/data/planetary.txt",
        source,
        about,
        "l F D Om Me Ve Ea Ma Ju Sa Ur Ne pA psi_sin psi_cos eps_sin eps_cos",
        read_array(source, "xpl", 17),
    )


def write_cio_locator(source: Path) -> None:
    """Write the series for the CIO locator, from s06.c."""
    rows: Rows = []
    # The polynomial part is written as cosine terms whose argument is zero.
    for power, (coefficient,) in enumerate(read_array(source, "sp", 1)):
        rows.append([power, *[0] * 9, coefficient])
    for power in range(5):
        rows += [[power, *row] for row in read_array(source, f"s{power}", 10)]
    write_table(
        "orientation/data/cio_locator.txt",
        source,
        "s + XY/2 for IAU 2006/2000A (IERS Conventions 2010, Table 5.2d), in arcsec; t "
        "is in centuries.",
        "power_of_t l l' F D Om Ve Ea pA sin cos",
        rows,
    )


def write_earth(source: Path) -> None:
    """Write the series for the Earth's orbit, from epv00.c."""
    rows: Rows = []
    # ERFA has an array for each body, power of t and axis, with a name such as "e0x".
    for column, (body, axis) in enumerate(product("es", "xyz")):
        for power in range(3):
            terms = read_array(source, f"{body}{power}{axis}", 3)
            rows += [[column, power, *term] for term in terms]
    write_table(
        "ephemeris/data/earth.txt",
        source,
        "A shortened VSOP2000 (Moisson & Bretagnon 2001): terms in au of amplitude * "
        "t**power * cos(phase + frequency * t), t in years of TDB. Columns 0 to 2 are "
        "the heliocentric Earth's ecliptic x, y and z; 3 to 5, the barycentric Sun's.",
        "column power amplitude phase frequency",
        rows,
    )


def write_tdb(source: Path) -> None:
    """Write the series for TDB - TT, from dtdb.c."""
    code = re.sub(r"\s", "", source.read_text("utf-8"))
    # All the terms are in one array. The code has a loop for each power of t, which
    # starts at the last term of that power.
    last_terms = map(int, re.findall(r"for\(j=(\d+);j>=\d+;j--\)", code))
    powers: list[int] = []
    for power, last in enumerate(last_terms):
        powers += [power] * (last + 1 - len(powers))
    terms = zip(powers, read_array(source, "fairhd", 3), strict=True)
    rows = [[power, *term] for power, term in terms]

    # The adjustments to JPL's masses are not in the array, but in the statement
    # "wj = ...;". It has some sines, and one term in t**2.
    statement = code.partition("wj=")[2].partition(";")[0]
    for term in re.findall(r"(-?[\d.]+e-6)\*sin\(([\d.]+)\*t\+([\d.]+)\)", statement):
        rows.append([0, *map(float, term)])
    (amplitude,) = re.findall(r"([\d.]+e-6)\*t\*t", statement)
    # With no frequency and a phase of 90 degrees, the sine is 1.
    rows.append([2, float(amplitude), 0, math.pi / 2])
    write_table(
        "timescales/data/tdb.txt",
        source,
        "Geocentric TDB - TT (Fairhead & Bretagnon 1990): terms in seconds of "
        "amplitude * t**power * sin(frequency * t + phase), t in millennia.",
        "power amplitude frequency phase",
        rows,
    )


def main() -> None:
    """Write every table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="ERFA's src folder")
    folder = parser.parse_args().source
    write_nutation(folder / "nut00a.c")
    write_cio_locator(folder / "s06.c")
    write_earth(folder / "epv00.c")
    write_tdb(folder / "dtdb.c")


if __name__ == "__main__":
    main()
