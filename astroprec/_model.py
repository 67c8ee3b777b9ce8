"""What precession and nutation models share: names, years and immutability."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Generic, NoReturn, Self, TypeVar

from ._arguments import simplify, unknown_name


class Model:
    """An immutable, hashable model, known by its name."""

    name: str
    """The canonical name."""
    years: tuple[float, float]
    """The first and last Julian epochs at which the model holds."""
    reference: str
    """Where the model comes from."""

    _kind: str
    _advice: str
    # Set only on built-in models, which are compared and stored by name.
    _spellings: frozenset[str] = frozenset()

    def __init__(self, name: str, years: tuple[float, float], reference: str) -> None:
        self._assign(name=name, years=years, reference=reference)

    def _assign(self, **attributes: Any) -> None:
        vars(self).update(attributes)

    def _identity(self) -> Hashable:
        return self.name

    def _complaint(self, span: tuple[float, float]) -> str | None:
        """Say so if the years in ``span`` reach outside the model's own."""
        first, last = self.years
        # The slack keeps a limiting epoch valid on every time scale near TT.
        if span[0] >= first - 1e-5 and span[1] <= last + 1e-5:
            return None
        return (
            f"The {self.name} {self._kind} model holds for the years {first:.10g} to "
            f"{last:.10g}, and a date lies outside them. {self._advice}"
        )

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"{self._kind} models cannot be changed; make a new one.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{self._kind} models cannot be changed; make a new one.")

    def __eq__(self, other: object) -> bool:
        # SkyCoord compares a frame's attribute with the keyword as it was typed.
        if isinstance(other, str):
            return simplify(other) in self._spellings
        if type(other) is not type(self):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<{self._kind} model {self.name}>"

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def copy(self) -> Self:
        """Return the model itself, as it cannot change."""
        return self


M = TypeVar("M", bound=Model)


class Registry(Generic[M]):
    """The built-in models of one kind, with their other names."""

    def __init__(
        self, kind: type[M], entries: Iterable[tuple[M, tuple[str, ...]]]
    ) -> None:
        self._class = kind
        self._entries = list(entries)
        self._by_spelling: dict[str, M] = {}
        for model, aliases in self._entries:
            model._assign(_spellings=frozenset(map(simplify, (model.name, *aliases))))
            self._by_spelling |= dict.fromkeys(model._spellings, model)

    def __iter__(self) -> Iterator[tuple[M, tuple[str, ...]]]:
        return iter(self._entries)

    def get(self, value: Any) -> M:
        """Return the model that ``value`` is or names."""
        if isinstance(value, self._class):
            return value
        if isinstance(value, str) and (model := self._by_spelling.get(simplify(value))):
            return model
        kind = self._class._kind
        names = [model.name for model, _ in self._entries]
        if not isinstance(value, str):
            raise TypeError(
                f"{kind} must be a {kind} model or the name of one, not {value!r}. "
                f"The names are {', '.join(map(repr, names))}."
            )
        raise unknown_name(value, names, f"{kind} model")
