"""What precession and nutation models share: names, years, identity and saving."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, Generic, NoReturn, Self, TypeVar

from ._arguments import simplify, unknown_name

# The classes whose models are saved as numbers, under the names that saved files use.
# A class is entered here when it defines _from_dict, the inverse of its _to_dict.
SAVED_CLASSES: dict[str, Any] = {}
# Functions to call whenever a model class is defined. ASDF needs this, because it
# finds the converter of an object by the object's exact class.
CLASS_WATCHERS: list[Callable[[], None]] = []

# A model's first and last epochs must be valid on every time scale near TT. So a date
# may be outside them by this much, which is five minutes.
_SLACK_YEARS = 1e-5


class Model:
    """The base of precession and nutation models, which are immutable and hashable.

    Two models are equal if the same numbers define them. A model that is defined by
    code equals only itself. A registered model also equals each of its names.
    """

    name: str
    """The model's main name, as it is printed and saved."""
    years: tuple[float, float]
    """The first and last Julian epochs at which the model is valid."""
    reference: str
    """The publication, or other source, that the model comes from."""

    # For messages: "precession" or "nutation", and what to use outside the years. The
    # advice names no keyword, because it also appears where the caller has none.
    _kind: str
    _advice: str
    # Registry.add sets these: the simplified names, and the public function that
    # returns the model for a name.
    _spellings: frozenset[str] = frozenset()
    _lookup: Callable[[str], "Model"]

    def __init__(self, name: str, years: tuple[float, float], reference: str) -> None:
        for argument, text in (("name", name), ("reference", reference)):
            if not isinstance(text, str):
                raise TypeError(f"{argument} must be a string, not {text!r}.")
        # str() turns a NumPy string into a plain one, which every format can save.
        self.name = str(name)
        self.reference = str(reference)
        self.years = _checked_years(years)

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "_from_dict" in vars(cls):
            SAVED_CLASSES[cls.__name__] = cls
        for watcher in CLASS_WATCHERS:
            watcher()

    def _to_dict(self) -> dict[str, Any] | None:
        """Return the class name and numbers that define the model, or else None."""
        return None

    @property
    def _identity(self) -> Hashable:
        """What equality and the hash compare. It is computed once."""
        state = vars(self)
        if "_identity" not in state:
            saved = self._to_dict()
            state["_identity"] = id(self) if saved is None else repr(saved)
        return state["_identity"]

    def __setattr__(self, name: str, value: Any) -> None:
        # Results are cached under a model's hash, so the model must not change. Each
        # attribute can be set once, and only until the identity is first used.
        if name in vars(self) or "_identity" in vars(self):
            self._refuse_change()
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> NoReturn:
        self._refuse_change()

    def _refuse_change(self) -> NoReturn:
        raise AttributeError(
            f"A {self._kind} model cannot be changed; make a new one. In a subclass, "
            "set each attribute once, in __init__."
        )

    def __eq__(self, other: object) -> bool:
        # SkyCoord compares a frame's model with the name that the user typed.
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
        """Return the model itself: it cannot change, so a copy is never needed."""
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        saved = saved_form(self)
        if "class" in saved:
            # Unpickling makes an empty object, and passes the numbers to __setstate__.
            return object.__new__, (type(self),), saved
        # A registered model is pickled as a call such as get_precession("LC").
        return self._lookup, (self.name,)

    def __setstate__(self, saved: Mapping[str, Any]) -> None:
        vars(self).update(vars(restored(saved)))


def _checked_years(years: Any) -> Any:
    """Return the two years as plain Python numbers; integers stay integers."""
    try:
        years = tuple(years)
        first, last = map(float, years)
        is_valid = first < last
    except (TypeError, ValueError):
        is_valid = False
    if not is_valid:
        raise ValueError(
            "years must be two numbers, the first year and a later last year, such as "
            f"(1000, 3000), not {years!r}."
        )
    return tuple(year if type(year) is int else float(year) for year in years)


def validity_warning(model: Model, span: tuple[float, float]) -> str | None:
    """Return a warning's text if the years ``span`` are not all within the model's."""
    first, last = model.years
    if span[0] >= first - _SLACK_YEARS and span[1] <= last + _SLACK_YEARS:
        return None
    first, last = round(first, 2), round(last, 2)
    return (
        f"The {model.name} {model._kind} model holds for the years {first:.10g} to "
        f"{last:.10g}, and a date lies outside them. {model._advice}"
    )


def saved_form(model: Model) -> dict[str, Any]:
    """Return what a file stores: the model's registered name, or else its numbers."""
    if model._spellings:
        return {"name": model.name}
    saved = model._to_dict()
    if saved is None:
        raise ValueError(
            f"The {model._kind} model {model.name!r} is defined by code, so a file can "
            "store only its name. Call astroprec.register_model(model) before you save "
            "it, and again in any program that reads the file."
        )
    return saved


def restored(saved: Mapping[str, Any]) -> Model:
    """Rebuild a model from a `saved_form` that has numbers, and so a "class" entry."""
    return SAVED_CLASSES[saved["class"]]._from_dict(saved)


M = TypeVar("M", bound=Model)


class Registry(Generic[M]):
    """The precession models, or the nutation models, that can be chosen by name.

    ``lookup`` is the public function that calls `get`. Pickles refer to that function.
    """

    def __init__(self, model_class: type[M], lookup: Callable[[str], M]) -> None:
        self.model_class = model_class
        self.kind = model_class._kind
        # Each model's main name, with its other names
        self.aliases: dict[str, tuple[str, ...]] = {}
        self._lookup = lookup
        self._by_spelling: dict[str, M] = {}

    def add(self, model: M, *aliases: str) -> None:
        """Register ``model`` under its name and under ``aliases``."""
        spellings = frozenset(map(simplify, (model.name, *aliases)))
        # This goes round __setattr__, which refuses to change a model.
        vars(model).update(_spellings=spellings, _lookup=self._lookup)
        self.aliases[model.name] = aliases
        self._by_spelling |= dict.fromkeys(spellings, model)

    def __contains__(self, name: str) -> bool:
        return simplify(name) in self._by_spelling

    def get(self, value: Any) -> M:
        """Return the model with the name ``value``, or ``value`` if it is a model."""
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
