import signal
from typing import NamedTuple

import pytest
from astropy.table import Table

from astroprec.cli import main


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def table(self):
        assert self.status == 0, self.err
        return Table.read(self.out, format="ascii.ecsv")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*words):
        return Result(main(list(map(str, words))), *capsys.readouterr())

    return run


@pytest.fixture
def transform(run, tmp_path):
    """Transform a file with the given content, by default to the year -2500."""

    def transform(content, *words, to="mean-equatorial", time="J-2500"):
        path = tmp_path / "input"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return run("transform", path, "--to", to, "--time", time, *words)

    return transform
