"""The Earth orientation parameters that a user states."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Self

import astropy.units as u
import numpy as np
from astropy.utils.masked import Masked

from .._core import (
    Array,
    Shape,
    ShapedColumn,
    as_quantity,
    choose,
    mask_of,
    simplify,
    split_mask,
    values_or_nan,
)

# The largest size that each value can have, with room to spare. A larger one is most
# likely in the wrong unit.
_LIMITS = {
    "ut1_utc": 1 * u.s,
    "xp": 5 * u.arcsec,
    "yp": 5 * u.arcsec,
    "dx": 100 * u.mas,
    "dy": 100 * u.mas,
    "dpsi": 1000 * u.mas,
    "deps": 1000 * u.mas,
}


class Stated(NamedTuple):
    """An `EOP` in seconds and radians: None if not stated, and NaN where masked."""

    ut1_utc: Array | None = None
    xp: Array | None = None
    yp: Array | None = None
    dx: Array | None = None
    dy: Array | None = None
    dpsi: Array | None = None
    deps: Array | None = None
    tides: bool = False
    is_iers2010: bool = False

    @property
    def has_pole_offsets(self) -> bool:
        """Whether dx or dy is stated."""
        return self.dx is not None or self.dy is not None

    @property
    def has_nutation_offsets(self) -> bool:
        """Whether dpsi or deps is stated."""
        return self.dpsi is not None or self.deps is not None


NOTHING_STATED = Stated()


def _value(name: str, doc: str) -> Any:
    """Return a property that gives one of the values, or None if it is not stated."""
    return property(lambda eop: eop._values.get(name), doc=doc)


class EOP(ShapedColumn):
    """Earth orientation parameters, stated as ERFA takes them.

    Give it as ``eop=`` to an observer frame, `Orientation`, `sidereal_time` or
    `ModelAstrom`. What you state replaces the value from the IERS table, at any date.
    The rest still comes from the table. See :doc:`/rotation`.

    The values may be arrays, with masks. They broadcast with each other and with the
    times, and an `EOP` is sliced, joined and compared like an array.

    Parameters
    ----------
    ut1_utc : `~astropy.units.Quantity`, optional
        UT1 - UTC, up to a second. For a larger value, use ``delta_t=`` instead.
    xp, yp : `~astropy.units.Quantity`, optional
        The polar motion.
    dx, dy : `~astropy.units.Quantity`, optional
        Offsets that are added to X and Y of the chosen models' pole.
    dpsi, deps : `~astropy.units.Quantity`, optional
        In place of those two, offsets that are added to the nutation in longitude and
        in obliquity.
    tides : bool, optional
        Add the terms of a day and half a day in UT1 and the polar motion, and
        interpolate what comes from the table by cubics.

    Examples
    --------
    >>> import astropy.units as u
    >>> import astroprec as ap
    >>> eop = ap.EOP(ut1_utc=-0.072073685 * u.s, xp=0.0349282 * u.arcsec)
    >>> earth = ap.Orientation("2007-04-05 12:00", eop=eop)
    >>> print(f"{earth.ut1_utc:.9f}, {earth.xp:.4f}, {earth.yp:.4f}")
    -0.072073685 s, 0.0349 arcsec, 0.4837 arcsec
    """

    ut1_utc = _value("ut1_utc", "UT1 - UTC, or None if it is not stated.")
    xp = _value("xp", "The polar motion's x, or None.")
    yp = _value("yp", "The polar motion's y, or None.")
    dx = _value("dx", "The offset of the celestial pole in X, or None.")
    dy = _value("dy", "The offset of the celestial pole in Y, or None.")
    dpsi = _value("dpsi", "The offset of the nutation in longitude, or None.")
    deps = _value("deps", "The offset of the nutation in obliquity, or None.")

    # Only the two that `as_eop` gives for a name have one.
    _name: str | None = None

    def __init__(
        self,
        *,
        ut1_utc: u.Quantity | None = None,
        xp: u.Quantity | None = None,
        yp: u.Quantity | None = None,
        dx: u.Quantity | None = None,
        dy: u.Quantity | None = None,
        dpsi: u.Quantity | None = None,
        deps: u.Quantity | None = None,
        tides: bool = False,
    ) -> None:
        given = zip(_LIMITS, (ut1_utc, xp, yp, dx, dy, dpsi, deps), strict=True)
        values = {name: _checked(x, name) for name, x in given if x is not None}
        if values.keys() & {"dx", "dy"} and values.keys() & {"dpsi", "deps"}:
            raise ValueError(
                "dx and dy, and dpsi and deps, are two ways to give the same offset of "
                "the pole. Give one pair only."
            )
        if not isinstance(tides, bool | np.bool_):
            raise TypeError(f"tides must be True or False, not {tides!r}.")
        self._values, self._tides = _broadcast(values), bool(tides)

    @property
    def tides(self) -> bool:
        """Whether the terms of a day and half a day are added."""
        return self._tides

    @property
    def shape(self) -> Shape:
        """The shape to which the values broadcast."""
        return next((value.shape for value in self._values.values()), ())

    @property
    def masked(self) -> bool:
        """Whether any of the values has a mask."""
        return mask_of(*self._values.values()) is not None

    @property
    def mask(self) -> Array:
        """Where any of the values is masked."""
        mask = mask_of(*self._values.values())
        return np.broadcast_to(False if mask is None else mask, self.shape)

    def _changed(self, change: Callable[[Any], Any]) -> Self:
        """Return a new `EOP`, with ``change`` applied to each value."""
        new = object.__new__(type(self))
        new._values = {name: change(value) for name, value in self._values.items()}
        new._tides, new._name = self._tides, self._name
        return new

    def _keywords(self) -> dict[str, Any]:
        """Return the keywords that make this `EOP` again."""
        return self._values | ({"tides": True} if self._tides else {})

    def _as_quantity(self) -> u.Quantity:
        """Return the keywords as the fields of one Quantity, for a table's file."""
        fields = dict(self._values)
        if self._tides:
            # FITS loses a field that has no unit.
            fields["tides"] = 1 * u.bit
        numbers = np.empty(self.shape, [(name, float) for name in fields])
        quantity = numbers << u.StructuredUnit(tuple(x.unit for x in fields.values()))
        if self.masked:
            quantity = Masked(quantity)
        for name, value in fields.items():
            quantity[name] = value
        return quantity

    def __setitem__(self, item: Any, other: Any) -> None:
        if (
            not isinstance(other, EOP)
            or other._keywords().keys() != self._keywords().keys()
        ):
            raise ValueError(
                f"Only an EOP that states the same things can be joined to {self!r}, "
                f"not {other!r}."
            )
        for name, own in self._values.items():
            value = getattr(other, name)
            if isinstance(value, Masked):
                own = self._values[name] = Masked(own)
            own[item] = value

    def __eq__(self, other: object) -> Any:
        # SkyCoord compares a frame's attribute with the name that the user typed.
        if isinstance(other, str):
            other = _NAMED.get(_SPELLINGS.get(simplify(other), ""))
            return other is not None and self == other
        if not isinstance(other, EOP):
            return NotImplemented
        is_same = np.full(np.broadcast_shapes(self.shape, other.shape), True)
        for own, others in zip(stated_in(self), stated_in(other), strict=True):
            if own is None or others is None:
                is_same &= own is others
            else:
                is_same &= (own == others) | (np.isnan(own) & np.isnan(others))
        return is_same[()]

    def __ne__(self, other: object) -> Any:
        is_same = self.__eq__(other)
        return is_same if is_same is NotImplemented else np.logical_not(is_same)

    __hash__ = None  # type: ignore[assignment]

    def __str__(self) -> str:
        keywords = ", ".join(f"{name}={x}" for name, x in self._keywords().items())
        return self._name or f"EOP({keywords})"

    def __repr__(self) -> str:
        return f"<EOP {self._name}>" if self._name else f"<{self}>"

    def __getstate__(self) -> Any:
        return {"saved": saved_eop(self)}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        eop = restored_eop(state["saved"])
        self._values, self._tides, self._name = eop._values, eop._tides, eop._name


def _checked(value: Any, name: str) -> u.Quantity:
    """Return a copy of ``value`` as a Quantity, if it has a possible size."""
    limit = _LIMITS[name]
    quantity = as_quantity(value, limit.unit, name).astype(float)
    numbers, mask = split_mask(quantity)
    is_too_large = np.abs(numbers.value) > limit.value * (1 + 1e-9)
    if mask is not None:
        is_too_large &= ~mask
    if np.any(is_too_large):
        advice = "Check its unit"
        if name == "ut1_utc":
            advice += ", or give TT - UT1 as delta_t= instead"
        raise ValueError(
            f"{name} cannot be {np.asarray(numbers.value)[is_too_large][0]:g} "
            f"{limit.unit}: its size is never over {limit:g}. {advice}."
        )
    return quantity


def _broadcast(values: dict[str, u.Quantity]) -> dict[str, u.Quantity]:
    """Give all the values one shape."""
    try:
        shape = np.broadcast_shapes(*(value.shape for value in values.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {value.shape}" for name, value in values.items())
        raise ValueError(f"The shapes in an EOP must broadcast: {shapes}.") from None
    return {
        name: x if x.shape == shape else np.broadcast_to(x, shape, subok=True).copy()
        for name, x in values.items()
    }


_NAMED = {"IERS2010": EOP(tides=True), "none": EOP(ut1_utc=0, xp=0, yp=0)}
_SPELLINGS = {simplify(name): name for name in _NAMED}
for _name, _eop in _NAMED.items():
    _eop._name = _name


def as_eop(value: Any) -> EOP:
    """Read an ``eop`` argument: an `EOP`, a name, or an `EOP` as a file holds it."""
    if isinstance(value, EOP):
        return value
    if isinstance(value, str):
        return choose(value, _NAMED, "eop").copy()
    if isinstance(value, u.Quantity) and value.dtype.names:
        fields = {name: value[name] for name in value.dtype.names}
        return EOP(**fields | {"tides": "tides" in fields})
    raise TypeError(
        f"eop must be 'IERS2010', 'none' or an astroprec.EOP, not {value!r}."
    )


def refuse_two_ut1(delta_t: Any, eop: EOP | None) -> None:
    """Raise if UT1 is stated in both of these."""
    if delta_t is not None and eop is not None and eop.ut1_utc is not None:
        raise ValueError(
            f"delta_t and the ut1_utc of eop={eop} both say what UT1 is. Give only one."
            " In Python, a SkyCoord remembers both, but its frame has only its own."
        )


def saved_eop(eop: EOP) -> str | dict[str, Any]:
    """Return what a file stores: the name, or else the keywords."""
    return eop._name or eop._keywords()


def restored_eop(saved: Any) -> EOP:
    """Undo `saved_eop`."""
    return as_eop(saved) if isinstance(saved, str) else EOP(**saved)


def stated_in(eop: EOP) -> Stated:
    """Unwrap an `EOP`."""
    numbers: dict[str, Any] = {
        name: values_or_nan(value, u.s if name == "ut1_utc" else u.rad)
        for name, value in eop._values.items()
    }
    return Stated(**numbers, tides=eop.tides, is_iers2010=eop._name == "IERS2010")
