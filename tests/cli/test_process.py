"""The command as a process."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import erfa
import numpy as np
import pytest
from astropy.table import Table

import astroprec as ap

from ..helpers import distance_uas, hipparcos, hipparcos_table

COMMAND = [sys.executable, "-m", "astroprec"]
TO_2560_BCE = ["--to", "mean-equatorial", "--time", "2560 BCE"]
posix_only = pytest.mark.skipif(
    os.name != "posix", reason="needs signals and terminals"
)


@pytest.fixture(scope="module")
def long_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("long") / "stars.csv"
    path.write_text("name,ra,dec\n" + "star,10.5,20.25\n" * 600_000, encoding="utf-8")
    return path


def test_hipparcos_to_2560_bce(tmp_path):
    table = hipparcos_table().copy()
    table.rename_columns(
        ["ra", "dec", "plx", "pmra", "pmdec"], ["RArad", "DErad", "Plx", "pmRA", "pmDE"]
    )
    table.write(tmp_path / "hip.csv")
    files = [tmp_path / "hip.csv", "-o", tmp_path / "then.fits"]
    result = subprocess.run(
        [*COMMAND, "transform", *files, *TO_2560_BCE, "--epoch", "J1991.25"],
        capture_output=True,
        text=True,
    )
    assert (result.returncode, result.stdout) == (0, ""), result.stderr
    assert "precession: Vondrak2011" in result.stderr

    found, then = Table.read(tmp_path / "then.fits"), ap.parse_time("2560 BCE")
    wanted = ap.propagate(hipparcos(), then).transform_to(
        ap.MeanEquatorial(equinox=then, precession="Vondrak2011")
    )
    place = erfa.s2c(*np.radians([found["ra_of_date"], found["dec_of_date"]]))
    assert distance_uas(place, wanted) < 0.01
    assert (found["HIP"] == table["HIP"]).all()


def test_standard_input_and_a_bad_value():
    result = subprocess.run(
        [*COMMAND, "transform", "-", *TO_2560_BCE],
        input="ra,dec\n1,north\n",
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1
    assert result.stderr.startswith(
        "astroprec: error: Row 1 (line 2), column 'dec', has 'north'"
    )
    assert len(result.stderr.splitlines()) == 1


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_file(number, long_file, tmp_path):
    words = ["transform", long_file, *TO_2560_BCE, "-o", tmp_path / "out.csv"]
    with subprocess.Popen(
        [*COMMAND, *words],
        stderr=subprocess.PIPE,
        # A test run in the background would pass on an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not any(tmp_path.iterdir()) and process.poll() is None:
            time.sleep(0.002)
        process.send_signal(number)
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == 128 + number
    assert list(tmp_path.iterdir()) == []


@posix_only
def test_a_closed_pipe_is_no_error_message(long_file):
    words = [*COMMAND, "transform", long_file, *TO_2560_BCE]
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert process.stdout.readline() == b"# %ECSV 1.0\n"
        process.stdout.close()
        assert b"rror" not in process.stderr.read()


@posix_only
def test_a_terminal_gets_progress_and_no_control_codes_from_the_file(tmp_path):
    (tmp_path / "a.csv").write_text("name,ra,dec\n\x1b[2J,1,2\n", encoding="utf-8")
    # With this clock, every step seems long.
    code = (
        "import itertools, types; from astroprec.cli import _terminal, main; "
        "_terminal.time = types.SimpleNamespace(monotonic=itertools.count().__next__);"
        "main()"
    )
    ours, theirs = os.openpty()
    words = [sys.executable, "-c", code, "transform", tmp_path / "a.csv", *TO_2560_BCE]
    shown = b""
    with subprocess.Popen(words, stdout=theirs, stderr=theirs):
        os.close(theirs)
        with suppress(OSError):
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    assert b"transforming 100%" in shown
    assert b"\\x1b[2J" in shown
    assert b"\x1b[2J" not in shown
