"""The examples that doctests cannot run: shell commands and the Dask recipe."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pandas as pd
import pytest
from astropy.coordinates import SkyCoord

import astroprec as ap
from astroprec.cli import main

from .helpers import distance_uas, random_stars

ROOT = Path(__file__).parents[1]
posix_only = pytest.mark.skipif(os.name != "posix", reason="the examples are for sh")


def shell(command, folder):
    """Run a command with this Python's astroprec; return all that it prints."""
    script = f'astroprec() {{ "{sys.executable}" -m astroprec "$@"; }}\n{command}'
    result = subprocess.run(
        ["sh", "-ec", script],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert result.returncode == 0, result.stdout
    return result.stdout


@pytest.fixture
def folder(tmp_path):
    for path in ROOT.glob("docs/*.csv"):
        shutil.copy(path, tmp_path)
    return tmp_path


@posix_only
def test_commands_in_the_manual_print_what_it_shows(folder):
    pages = "".join(
        p.read_text(encoding="utf-8") for p in sorted(ROOT.glob("docs/*.rst"))
    )
    examples = re.findall(
        r"^ +\$ (astroprec(?:.*\\\n)*.*)\n((?: +[^$\s].*\n)*)", pages, re.M
    )
    assert len(examples) >= 5
    for command, shown in examples:
        printed = " ".join(shell(command, folder).split())
        for line in shown.splitlines():
            assert " ".join(line.split()) in printed


@posix_only
def test_commands_in_the_help(folder, capsys):
    for command in (
        "position",
        "rise",
        "seasons",
        "align",
        "chart",
        "date",
        "transform",
        "models",
        "compare",
        "vlbi",
    ):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        assert shell(capsys.readouterr().out.partition("examples:\n")[2], folder)


@posix_only
def test_the_readmes_first_command_prints_what_it_shows(folder):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    command, shown = re.search(
        r"/(astroprec position.*)\n```\n+```text\n([^`]*)", readme
    ).groups()
    assert shell(command, folder) == shown


def test_dask_recipe_equals_one_process(tmp_path):
    stars = random_stars(3000, moving=True)
    columns = {
        "row": np.arange(len(stars)),
        "ra": stars.ra.deg,
        "dec": stars.dec.deg,
        "pmra": stars.pm_ra_cosdec.to_value(u.mas / u.yr),
        "pmdec": stars.pm_dec.to_value(u.mas / u.yr),
    }
    (tmp_path / "in").mkdir()
    for part in range(4):
        pd.DataFrame(columns)[part::4].to_parquet(
            tmp_path / f"in/{part}.parquet", index=False
        )
    script = ROOT / "docs/examples/dask_catalogue.py"
    subprocess.run(
        [sys.executable, script, tmp_path / "in", tmp_path / "out"],
        check=True,
        timeout=300,
    )

    found = pd.read_parquet(tmp_path / "out").sort_values("row")
    stars = SkyCoord(
        stars.ra,
        stars.dec,
        pm_ra_cosdec=stars.pm_ra_cosdec,
        pm_dec=stars.pm_dec,
        obstime="J2016",
    )
    frame = ap.MeanEquatorial(equinox="J-10000", precession="Vondrak2011")
    expected = ap.propagate(stars, "J-10000").transform_to(frame)
    places = erfa.s2c(*np.radians(found[["ra_of_date", "dec_of_date"]].to_numpy().T))
    assert distance_uas(places, expected) < 0.001
