"""Write the package's tables of series from the numbers in ERFA's source.

    pip download --no-deps --no-binary pyerfa pyerfa && tar xf pyerfa-*.tar.gz
    python tools/extract_erfa_series.py pyerfa-*/liberfa/erfa/src

The tests hold the sums of these tables to ERFA's own.
"""

import argparse
import re
import textwrap
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "astroprec"
CREDIT = (
    "Written by tools/extract_erfa_series.py from the numbers in {}.c of ERFA, which "
    "is derived from the IAU's SOFA library. Copyright NumFOCUS Foundation; "
    "BSD-3-Clause."
)
Rows = list[list[float]]


def array(source: Path, name: str, width: int) -> Rows:
    """Return the rows of a C array."""
    code = re.sub(r"/\*.*?\*/", "", source.read_text(), flags=re.S)
    (body,) = re.findall(rf"\b{name}(?:\[\d*\])+ *=(.*?);", code, re.S)
    numbers = [float(word) for word in re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", body)]
    assert len(numbers) % width == 0
    return [numbers[start : start + width] for start in range(0, len(numbers), width)]


def write(path: str, source: Path, about: str, columns: str, rows: Rows) -> None:
    """Write a table under its description."""
    header = textwrap.wrap(f"{about} {CREDIT.format(source.stem)}", 86)
    lines = [f"# {line}" for line in (*header, columns)]
    lines += [" ".join(f"{number:.15g}" for number in row) for row in rows]
    (PACKAGE / path).parent.mkdir(exist_ok=True)
    (PACKAGE / path).write_text("\n".join(lines) + "\n")


def main() -> None:
    """Write every table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="ERFA's src folder")
    folder = parser.parse_args().source

    source = folder / "nut00a.c"
    about = (
        "IAU 2000A nutation (Mathews et al. 2002): multiples of the arguments, then "
        "amplitudes in 0.1 microarcsec; t is in centuries."
    )
    write(
        "nutation/data/lunisolar.txt",
        source,
        about,
        "l l' F D Om psi_sin psi_t_sin psi_cos eps_cos eps_t_cos eps_sin",
        array(source, "xls", 11),
    )
    write(
        "nutation/data/planetary.txt",
        source,
        about,
        "l F D Om Me Ve Ea Ma Ju Sa Ur Ne pA psi_sin psi_cos eps_sin eps_cos",
        array(source, "xpl", 17),
    )

    source = folder / "s06.c"
    rows = [[n, *[0] * 9, row[0]] for n, row in enumerate(array(source, "sp", 1))]
    rows += [[n, *row] for n in range(5) for row in array(source, f"s{n}", 10)]
    write(
        "orientation/data/cio_locator.txt",
        source,
        "s + XY/2 for IAU 2006/2000A (IERS Conventions 2010, Table 5.2d), in arcsec; t "
        "is in centuries.",
        "power_of_t l l' F D Om Ve Ea pA sin cos",
        rows,
    )

    source = folder / "epv00.c"
    write(
        "ephemeris/data/earth.txt",
        source,
        "A shortened VSOP2000 (Moisson & Bretagnon 2001): terms in au of amplitude * "
        "t**power * cos(phase + frequency * t), t in years of TDB. Columns 0 to 2 are "
        "the heliocentric Earth's ecliptic x, y and z; 3 to 5, the barycentric Sun's.",
        "column power amplitude phase frequency",
        [
            [3 * body + axis, power, *row]
            for body in range(2)
            for axis in range(3)
            for power in range(3)
            for row in array(source, f"{'es'[body]}{power}{'xyz'[axis]}", 3)
        ],
    )

    source = folder / "dtdb.c"
    code = re.sub(r"\s", "", source.read_text())
    ends = map(int, re.findall(r"for\(j=(\d+);j>=\d+;j--\)", code))
    powers: list[int] = []
    for power, last in enumerate(ends):
        powers += [power] * (last + 1 - len(powers))
    terms = zip(powers, array(source, "fairhd", 3), strict=True)
    rows = [[power, *row] for power, row in terms]
    # The adjustments to JPL's masses are written out in the code.
    masses = code.partition("wj=")[2].partition(";")[0]
    for row in re.findall(r"(-?[\d.]+e-6)\*sin\(([\d.]+)\*t\+([\d.]+)\)", masses):
        rows.append([0, *map(float, row)])
    (square,) = re.findall(r"([\d.]+e-6)\*t\*t", masses)
    rows.append([2, float(square), 0, 1.5707963267949])
    write(
        "timescales/data/tdb.txt",
        source,
        "Geocentric TDB - TT (Fairhead & Bretagnon 1990): terms in seconds of "
        "amplitude * t**power * sin(frequency * t + phase), t in millennia.",
        "power amplitude frequency phase",
        rows,
    )


if __name__ == "__main__":
    main()
