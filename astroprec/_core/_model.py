"""What precession and nutation models share: names, years, identity and saving."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, Generic, NoReturn, Self, TypeVar

import numpy as np

from ._arguments import simplify, unknown_name

# The classes whose models are saved as numbers, by the names that files know them by
SAVED_CLASSES: dict[str, Any] = {}
# Each is told of every new model class.
CLASS_WATCHERS: list[Callable[[], None]] = []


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
    # Set when the model is registered
    _spellings: frozenset[str] = frozenset()
    _lookup: Callable[[str], "Model"]

    def __init__(self, name: str, years: tuple[float, float], reference: str) -> None:
        for argument, text in (("name", name), ("reference", reference)):
            if not isinstance(text, str):
                raise TypeError(f"{argument} must be a string, not {text!r}.")
        self.name, self.reference = str(name), str(reference)
        self.years = _checked_years(years)

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "_from_dict" in vars(cls):
            SAVED_CLASSES[cls.__name__] = cls
        for watcher in CLASS_WATCHERS:
            watcher()

    def _to_dict(self) -> dict[str, Any] | None:
        """Return the class and plain numbers that define the model, if any do."""
        return None

    @property
    def _identity(self) -> Hashable:
        """What equality and the hash compare. It is computed once."""
        state = vars(self)
        if "_identity" not in state:
            saved = self._to_dict()
            # A model that is defined by code, not by numbers, equals only itself.
            state["_identity"] = id(self) if saved is None else repr(saved)
        return state["_identity"]

    def __setattr__(self, name: str, value: Any) -> None:
        # Results are cached under the identity.
        if name in vars(self) or "_identity" in vars(self):
            self.__delattr__(name)
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(
            f"{self._kind} models cannot be changed; make a new one. Set each "
            "attribute once, in __init__."
        )

    def __eq__(self, other: object) -> bool:
        # SkyCoord compares a frame's attribute with the keyword as it was typed.
        if isinstance(other, str):
            return simplify(other) in self._spellings
        if type(other) is not type(self):
            return NotImplemented
        return self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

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

    def __reduce__(self) -> tuple[Any, ...]:
        if "class" in (saved := saved_form(self)):
            return object.__new__, (type(self),), saved
        return self._lookup, (self.name,)

    def __setstate__(self, saved: Mapping[str, Any]) -> None:
        vars(self).update(vars(restored(saved)))


def _checked_years(years: Any) -> Any:
    try:
        first, last = map(float, years := tuple(years))
    except (TypeError, ValueError):
        first = last = np.nan
    if not first < last:
        raise ValueError(
            f"years must be a first and a later last year, such as (1000, 3000), "
            f"not {years!r}."
        )
    return tuple(year if type(year) is int else float(year) for year in years)


def complaint(model: Model, span: tuple[float, float]) -> str | None:
    """Say so if the years in ``span`` reach outside the model's own."""
    first, last = model.years
    # The slack keeps a limiting epoch valid on every time scale near TT.
    if span[0] >= first - 1e-5 and span[1] <= last + 1e-5:
        return None
    return (
        f"The {model.name} {model._kind} model holds for the years {first:.10g} to "
        f"{last:.10g}, and a date lies outside them. {model._advice}"
    )


def saved_form(model: Model) -> dict[str, Any]:
    """Return what each format stores: a registered name, or a class and numbers."""
    if model._spellings:
        return {"name": model.name}
    if (saved := model._to_dict()) is None:
        raise ValueError(
            f"The {model._kind} model {model.name!r} is code, so only its name can be "
            "saved. Call astroprec.register_model(model) first, here and wherever it "
            "is to be read."
        )
    return saved


def restored(saved: Mapping[str, Any]) -> Model:
    """Return the model whose `saved_form` has a class."""
    return SAVED_CLASSES[saved["class"]]._from_dict(saved)


M = TypeVar("M", bound=Model)


class Registry(Generic[M]):
    """The models of one kind that go by name; ``lookup`` is the public way to `get`."""

    def __init__(self, model_class: type[M], lookup: Callable[[str], M]) -> None:
        self.model_class, self.kind = model_class, model_class._kind
        self.aliases: dict[str, tuple[str, ...]] = {}
        self._lookup = lookup
        self._by_spelling: dict[str, M] = {}

    def add(self, model: M, *aliases: str) -> None:
        """Let ``model`` go by its name and by ``aliases``."""
        spellings = frozenset(map(simplify, (model.name, *aliases)))
        vars(model).update(_spellings=spellings, _lookup=self._lookup)
        self.aliases[model.name] = aliases
        self._by_spelling |= dict.fromkeys(spellings, model)

    def __contains__(self, name: str) -> bool:
        return simplify(name) in self._by_spelling

    def get(self, value: Any) -> M:
        """Return the model that ``value`` is or names."""
        if isinstance(value, self.model_class):
            return value
        kind, names = self.kind, self.aliases
        if not isinstance(value, str):
            raise TypeError(
                f"{kind} must be a {kind} model or the name of one, not {value!r}. "
                f"The names are {', '.join(map(repr, names))}."
            )
        if value not in self:
            raise ValueError(
                f"{unknown_name(value, names, f'{kind} model')} If {value!r} is a "
                "model of your own, pass it to astroprec.register_model first."
            )
        return self._by_spelling[simplify(value)]
