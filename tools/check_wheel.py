"""Check that a built wheel has every data file and every licence of the checkout."""

import argparse
import sys
from pathlib import Path
from zipfile import ZipFile

ROOT = Path(__file__).parents[1]
PATTERNS = ("LICENSE", "licenses/*", "astroprec/py.typed", "astroprec/**/data/*")


def main() -> None:
    """Exit with the names of any files that are missing."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path)
    with ZipFile(parser.parse_args().wheel) as wheel:
        # A wheel keeps the licences under its own folder, NAME.dist-info/licenses.
        shipped = {name.split(".dist-info/licenses/")[-1] for name in wheel.namelist()}

    wanted = {
        path.relative_to(ROOT).as_posix()
        for pattern in PATTERNS
        for path in ROOT.glob(pattern)
    }
    if missing := sorted(wanted - shipped):
        sys.exit(f"The wheel lacks {', '.join(missing)}.")


if __name__ == "__main__":
    main()
