"""Check that astropy's own tests pass after ``import astroprec``, as they do without.

Run it with ``tox -e harmless``. Any arguments go to pytest. Nothing is downloaded.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import astropy
import pytest

SITE = Path(astropy.__file__).parents[1]
SETTINGS = Path(__file__).resolve().with_name("pytest.ini")
SUITES = [
    "astropy/time",
    "astropy/coordinates",
    "astropy/table",
    "astropy/io/ascii/tests/test_ecsv.py",
    "astropy/io/misc/tests/test_yaml.py",
]


def failures(folder, *options):
    """Run the suites in a new interpreter, and return the tests that fail."""
    report = Path(folder, "report.xml")
    command = [
        *(sys.executable, "-m", "pytest", "--tb=short", "-W", "error"),
        *("-c", SETTINGS, "--rootdir", SITE, "--confcutdir", SITE),
        *("-o", f"cache_dir={folder}", "--junit-xml", report),
        *("--hypothesis-seed=0", "--continue-on-collection-errors"),
        *options,
        *sys.argv[1:],
        *(SITE / suite for suite in SUITES),
    ]
    status = subprocess.run(command, cwd=folder, check=False).returncode
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        sys.exit(status)
    return {
        f"{test.get('classname')}.{test.get('name')}"
        for test in ElementTree.parse(report).iter("testcase")
        if any(outcome.tag in ("failure", "error") for outcome in test)
    }


def main():
    with tempfile.TemporaryDirectory() as folder:
        ours = failures(folder, "-p", "astroprec")
        # A test may fail without us too, for instance when astropy's tables are old.
        if ours:
            print("Running those tests again, without astroprec", flush=True)
            ours -= failures(folder, "--last-failed")
        if ours:
            print(
                "Running all without astroprec, in case the order matters", flush=True
            )
            ours -= failures(folder)
    if ours:
        sys.exit(
            "These fail only after importing astroprec:\n" + "\n".join(sorted(ours))
        )
    print("No test fails because astroprec was imported.")


if __name__ == "__main__":
    main()
