"""Reading the ``models`` argument of the comparisons, as pairs of models."""

from typing import Any, NamedTuple

from .._core import Array, JulianDate, simplify
from ..nutation import NUTATIONS, Nutation, get_nutation
from ..orientation import Axes, matrices_of_date
from ..precession import Precession, get_precession


class Choice(NamedTuple):
    """A precession model, a nutation model, and their label in a table."""

    precession: Precession
    nutation: Nutation
    label: str

    def matrix(self, tt: JulianDate) -> Array:
        """Return the matrix from the ICRS to the equator and equinox of date."""
        return matrices_of_date(tt, self.precession, self.nutation, Axes.EQUATOR)[0]


class _Named(NamedTuple):
    """The models that the user named in one entry. None means that it was left out."""

    precession: Precession | None
    nutation: Nutation | None


def choices(models: Any, reference: Any) -> tuple[list[Choice], Choice]:
    """Return a `Choice` for each of ``models``, and one for ``reference``.

    Where an entry names only a precession or only a nutation, the other is the
    reference's. If nothing names a nutation, none is applied.
    """
    entries = [_read_entry(entry) for entry in _as_list(models)]
    if not entries:
        raise ValueError("models is empty; name at least one, such as 'LC'.")
    reference = _read_entry(reference)

    has_nutation = any(entry.nutation is not None for entry in (reference, *entries))
    default_precession = reference.precession or get_precession("IAU2006")
    default_nutation = reference.nutation or get_nutation(
        "IAU2006" if has_nutation else "none"
    )

    def complete(entry: _Named) -> Choice:
        precession = entry.precession or default_precession
        nutation = entry.nutation or default_nutation
        label = f"{precession}+{nutation}" if has_nutation else str(precession)
        return Choice(precession, nutation, label)

    return [complete(entry) for entry in entries], complete(reference)


def _as_list(models: Any) -> list[Any]:
    """Return the entries of ``models``, which may be a single entry."""
    if isinstance(models, str) or not hasattr(models, "__iter__"):
        return [models]
    # ("LC", "Escapa2014") is one entry, but ("LC", "F03") is two.
    if isinstance(models, tuple) and len(models) == 2 and _is_nutation(models[1]):
        return [models]
    return list(models)


def _read_entry(entry: Any) -> _Named:
    """Read a model, a name, a pair of those, or a text such as "LC+Escapa2014"."""
    if isinstance(entry, str) and "+" in entry:
        entry = tuple(entry.split("+", 1))
    if isinstance(entry, tuple | list) and len(entry) == 2:
        precession, nutation = entry
        return _Named(get_precession(precession), get_nutation(nutation))
    if _is_nutation(entry):
        return _Named(None, get_nutation(entry))
    return _Named(get_precession(entry), None)


def _is_nutation(entry: Any) -> bool:
    # "IAU2006" names a model of each kind. Alone, it means the precession.
    if isinstance(entry, str):
        return entry in NUTATIONS and simplify(entry) != "iau2006"
    return isinstance(entry, Nutation)
