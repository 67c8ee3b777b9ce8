"""A precession model and a nutation model, taken together."""

from typing import Any, NamedTuple

from .._core import Array, JulianDate, simplify
from ..nutation import NUTATIONS, Nutation, get_nutation
from ..orientation import Axes, matrices_of_date
from ..precession import Precession, get_precession


class Choice(NamedTuple):
    """The two models, and what to call them."""

    precession: Precession
    nutation: Nutation
    label: str

    def matrix(self, tt: JulianDate) -> Array:
        """Return the matrix from the ICRS to the equator and equinox of date."""
        return matrices_of_date(tt, self.precession, self.nutation, Axes.EQUATOR)[0]


def _is_only_nutation(entry: Any) -> bool:
    if isinstance(entry, str) and simplify(entry) != "iau2006":
        return entry in NUTATIONS
    return isinstance(entry, Nutation)


def _split(entry: Any) -> tuple[Precession | None, Nutation | None]:
    if isinstance(entry, str) and "+" in entry:
        entry = tuple(entry.split("+", 1))
    if isinstance(entry, tuple | list) and len(entry) == 2:
        return get_precession(entry[0]), get_nutation(entry[1])
    if _is_only_nutation(entry):
        return None, get_nutation(entry)
    return get_precession(entry), None


def _as_list(models: Any) -> list[Any]:
    if isinstance(models, str) or not hasattr(models, "__iter__"):
        return [models]
    if isinstance(models, tuple) and len(models) == 2 and _is_only_nutation(models[1]):
        return [models]
    return list(models)


def choices(models: Any, reference: Any) -> tuple[list[Choice], Choice]:
    """Complete each of ``models`` with what it leaves open from ``reference``."""
    entries = [_split(entry) for entry in _as_list(models)]
    if not entries:
        raise ValueError("models is empty; name at least one, such as 'LC'.")
    base = _split(reference)
    with_nutation = any(nutation is not None for _, nutation in (base, *entries))
    precession = base[0] or get_precession("IAU2006")
    nutation = base[1] or get_nutation("IAU2006" if with_nutation else "none")

    def complete(entry: tuple[Precession | None, Nutation | None]) -> Choice:
        pair = entry[0] or precession, entry[1] or nutation
        return Choice(*pair, f"{pair[0]}+{pair[1]}" if with_nutation else str(pair[0]))

    return [complete(entry) for entry in entries], complete(base)
