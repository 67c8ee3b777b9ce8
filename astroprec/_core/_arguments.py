"""Checks on public arguments, with errors that name the argument."""

import datetime
import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, TypeVar

import astropy.units as u
import numpy as np
from astropy.time import TimeDelta

from ._angle_text import read_angle
from ._arrays import with_mask

T = TypeVar("T")


def as_quantity(value: Any, unit: u.UnitBase, name: str) -> u.Quantity:
    """Return ``value`` in ``unit``. Only a zero may come without a unit.

    An angle may also be text, as the command takes it.
    """
    if isinstance(value, TimeDelta | datetime.timedelta):
        value = TimeDelta(value).to(u.s)
    elif isinstance(value, str) and unit.is_equivalent(u.deg):
        value = read_angle(value, name)
    try:
        quantity = value if isinstance(value, u.Quantity) else u.Quantity(value)
        if np.ma.is_masked(value):
            quantity = with_mask(quantity, np.ma.getmaskarray(value))
        if quantity.unit is u.one and not quantity.value.any():
            return quantity.value * unit
        if quantity.unit is unit:
            return quantity
        return quantity.to(unit, u.temperature())
    except (TypeError, ValueError) as error:
        kind = u.UnitConversionError if hasattr(value, "unit") else TypeError
        raise kind(
            f"{name} must be a Quantity convertible to '{unit}', not {value!r}."
        ) from error


def as_finite_scalar(value: Any, unit: u.UnitBase, name: str) -> float:
    """Return the number of ``unit`` in a scalar, finite Quantity."""
    quantity = as_quantity(value, unit, name)
    if quantity.shape or not np.isfinite(quantity):
        raise ValueError(f"{name} must be a single finite value, not {value!r}.")
    return float(quantity.value)


@lru_cache(maxsize=256)
def simplify(name: str) -> str:
    """Drop what names ignore: case, spaces, hyphens, underscores and accents."""
    return "".join(
        letter
        for letter in unicodedata.normalize("NFKD", name).casefold()
        if unicodedata.category(letter) not in ("Mn", "Pc", "Pd")
        and not letter.isspace()
    )


def unknown_name(value: str, choices: Iterable[str], name: str) -> ValueError:
    """Return the error for a name that is not among ``choices``."""
    by_key = {simplify(choice): choice for choice in choices}
    (nearest,) = difflib.get_close_matches(simplify(value), by_key, n=1, cutoff=0)
    return ValueError(
        f"Unknown {name} {value!r}; the nearest is {by_key[nearest]!r}. "
        f"The choices are {', '.join(by_key.values())}."
    )


def choose(value: Any, choices: Mapping[str, T], name: str) -> T:
    """Return the entry of ``choices`` that ``value`` names."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    for choice, entry in choices.items():
        if simplify(choice) == simplify(value):
            return entry
    raise unknown_name(value, choices, name)


def angle_text(arcseconds: float) -> str:
    """Return the size of an error to two figures, in a unit that suits it."""
    sizes = {"deg": 3600, "arcmin": 60, "arcsec": 1, "mas": 1e-3, "uas": 1e-6}
    return _in_suitable_unit(arcseconds, sizes)


def duration_text(seconds: float) -> str:
    """Return the size of an error in time to two figures, in a unit that suits it."""
    sizes = {"years": 86400 * 365.25, "days": 86400, "hours": 3600, "minutes": 60}
    return _in_suitable_unit(seconds, sizes | {"seconds": 1})


def _in_suitable_unit(value: float, sizes: Mapping[str, float]) -> str:
    """Use the largest unit of which there are at least two, or else the smallest."""
    fitting = [name for name, size in sizes.items() if value >= 2 * size]
    name = fitting[0] if fitting else list(sizes)[-1]
    # Going through a float writes 1.2e+02 as 120.
    rounded = float(f"{value / sizes[name]:.2g}")
    return f"{rounded:g} {name}"
