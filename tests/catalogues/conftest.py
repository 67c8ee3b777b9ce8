import warnings
from dataclasses import dataclass

import pytest

import astroprec as ap

from ..cli.conftest import run, transform  # noqa: F401


@dataclass(frozen=True, eq=False)
class Reading(ap.Catalogue):
    guesses: str


@pytest.fixture
def read(tmp_path):
    """Read content as a file; the result's ``guesses`` are the warnings' text."""

    def read(content, **overrides):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / "input"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            catalogue = ap.read_catalogue(path, **overrides)
        guesses = " ".join(str(each.message) for each in caught)
        return Reading(catalogue.table, catalogue.coord, catalogue.notes, guesses)

    return read
