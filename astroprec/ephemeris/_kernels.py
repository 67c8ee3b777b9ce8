"""JPL kernels: which one is meant, and the positions and velocities in it."""

import os
import re
import struct
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import erfa
import numpy as np
from astropy.coordinates import solar_system_ephemeris
from astropy.coordinates.solar_system import BODY_NAME_TO_KERNEL_SPEC

from .._core import Array, JulianDate, open_named_kernel, require, shifted
from ..evaluation import evaluate
from ..timescales import tdb_minus_tt, write_dates

BUILTIN = "builtin"
# What astropy downloads: its default kernel, one of JPL's by name, or a URL
_DOWNLOADED = re.compile(r"jpl|de\d{3}[\w-]*|\w+://.+", re.IGNORECASE)
_KM_PER_AU = erfa.DAU / 1000


def read_ephemeris(ephemeris: Any = None) -> str:
    """Return "builtin", the absolute path of a kernel, or a name for astropy to fetch.

    None stands for astropy's ``solar_system_ephemeris``. If the path in that no longer
    leads to the file that astropy has open, it is returned as it is.
    """
    if ephemeris is None:
        ephemeris = solar_system_ephemeris.get()
    if not isinstance(ephemeris, str | os.PathLike):
        raise TypeError(
            "ephemeris must be 'builtin', the path of a JPL kernel, or a name such as "
            f"'de440', not {ephemeris!r}."
        )
    is_text = isinstance(ephemeris, str)
    if is_text and str(ephemeris).lower() == BUILTIN:
        return BUILTIN
    if _only_astropy_can_reach(ephemeris):
        return str(ephemeris)
    path = Path(ephemeris).expanduser()
    if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a long URL.)
        return str(path.absolute())
    if is_text and _DOWNLOADED.fullmatch(str(ephemeris)):
        return str(ephemeris)
    raise FileNotFoundError(
        f"There is no such file as the ephemeris {os.fspath(ephemeris)!r}. Give the "
        "path of a JPL kernel, a name such as 'de440' to download, or 'builtin'."
    )


def _only_astropy_can_reach(ephemeris: Any) -> bool:
    """Tell if this is astropy's setting, and its file is no longer found by that path.

    That happens when the file is moved, or a relative path is followed by `os.chdir`.
    """
    if ephemeris != solar_system_ephemeris.get() or _DOWNLOADED.fullmatch(ephemeris):
        return False
    opened = os.fstat(solar_system_ephemeris.kernel.daf.file.fileno())
    try:
        return not os.path.samestat(opened, Path(ephemeris).stat())
    except OSError:
        return True


def kernel_time(tt: JulianDate) -> JulianDate:
    """Return the dates in TDB, which is the time scale of JPL's kernels."""
    return shifted(tt, evaluate(tdb_minus_tt, tt))


def kernel_states(
    bodies: list[str], tdb: JulianDate, ephemeris: str, with_velocity: bool
) -> list[Array]:
    """Return each body's barycentric position, and perhaps velocity, in au and days.

    They are the rows of a (..., 1, 3) or (..., 2, 3) array; NaN where the date is.
    """
    jd1, jd2 = np.broadcast_arrays(*tdb)
    is_known = np.isfinite(jd1 + jd2)
    tdb = jd1[is_known], jd2[is_known]
    states = []
    # The file is opened for each call, so threads and forks do not share it.
    with _open(ephemeris) as kernel:
        for body in bodies:
            state = np.full((*is_known.shape, 1 + with_velocity, 3), np.nan)
            # The Moon, say, is given from the Earth-Moon barycentre, and that from the
            # solar system's.
            state[is_known] = sum(
                _link(_segments(kernel, pair, body), tdb, with_velocity)
                for pair in BODY_NAME_TO_KERNEL_SPEC[body]
            )
            states.append(state / _KM_PER_AU)
    return states


def _open(ephemeris: str) -> Any:
    spk = require("jplephem.spk", "jpl")
    if _DOWNLOADED.fullmatch(ephemeris):
        return open_named_kernel(ephemeris)
    if _only_astropy_can_reach(ephemeris):
        return nullcontext(solar_system_ephemeris.kernel)
    try:
        return spk.SPK.open(ephemeris)
    except (ValueError, struct.error) as error:
        raise ValueError(
            f"The ephemeris {ephemeris!r} is not a JPL kernel. Give a .bsp file."
        ) from error


def _segments(kernel: Any, pair: tuple[int, int], body: str) -> list[Any]:
    """Return all the segments for one centre and target.

    Astropy sees only the last. But DE441 has two, which meet on 1969-07-30.
    """
    found = [each for each in kernel.segments if (each.center, each.target) == pair]
    if not found:
        raise ValueError(
            f"That JPL kernel has no positions of {body.title()}. Give a kernel of the "
            "planets, such as DE440."
        )
    return found


def _link(segments: list[Any], tdb: JulianDate, with_velocity: bool) -> Array:
    """Return a target's position from its centre in km, and perhaps its velocity."""
    jd1, jd2 = tdb
    state = np.empty((1 + with_velocity, 3, len(jd1)))
    is_wanted = np.ones(len(jd1), bool)
    # Where segments overlap, the later in the file holds, as in SPICE.
    for segment in reversed(segments):
        has_begun = (jd1 - segment.start_jd) + jd2 >= 0
        rows = is_wanted & has_begun & ((jd1 - segment.end_jd) + jd2 <= 0)
        if not rows.any():
            continue
        is_wanted &= ~rows
        # This yields positions and then their rates. A segment of type 3 adds three
        # rows of its own velocities, which are not needed.
        values = segment.generate(jd1[rows], jd2[rows])
        for part in state:
            part[:, rows] = next(values)[:3]
    if is_wanted.any():
        first = min(segment.start_jd for segment in segments)
        last = max(segment.end_jd for segment in segments)
        needed = (jd1 + jd2)[is_wanted][0]
        raise ValueError(
            f"That JPL kernel covers {_day(first)} to {_day(last)}, but this needs "
            f"{_day(needed)}. Give a kernel that covers it (DE441 reaches from 13200 "
            "BCE to AD 17191), or the ephemeris 'builtin'."
        )
    return np.moveaxis(state, -1, 0)


def _day(jd: float) -> str:
    text = write_dates((np.array(jd), np.zeros(())), np.array(False), "auto", True, 0)
    return str(text).removesuffix(" 00:00:00")
