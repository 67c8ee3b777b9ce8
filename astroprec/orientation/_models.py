"""The models that go by name."""

from typing import Any

import numpy as np
from astropy.table import Table

from .._core import simplify, validity_warning
from ..nutation import NUTATIONS, Nutation, get_nutation
from ..precession import PRECESSIONS, Precession, get_precession
from ..timescales import FIRST_YEAR, LAST_YEAR


def available_models() -> Table:
    """List the precession and nutation models that can be chosen by name.

    Returns
    -------
    `~astropy.table.Table`
        With the columns ``kind``, ``name``, ``aliases``, ``first_year``,
        ``last_year`` and ``reference``.

    Examples
    --------
    >>> import astroprec as ap
    >>> models = ap.available_models()
    >>> "Vondrak2011" in models["name"][models["kind"] == "precession"]
    True
    """
    rows = []
    for registry in (PRECESSIONS, NUTATIONS):
        for name, aliases in registry.aliases.items():
            model = registry.get(name)
            first, last = np.clip(model.years, FIRST_YEAR, LAST_YEAR).astype(int)
            rows.append(
                (registry.kind, name, ", ".join(aliases), first, last, model.reference)
            )
    columns = "kind", "name", "aliases", "first_year", "last_year", "reference"
    return Table(rows=rows, names=columns)


def register_model(model: Any) -> Any:
    """Let a model of your own go by its name, in frames, listings and saved files.

    Files then hold only the name, so register the model again before you read them.

    Parameters
    ----------
    model : `Precession` or `Nutation`
        A model whose name is not yet taken.

    Returns
    -------
    `Precession` or `Nutation`
        The same model.

    Examples
    --------
    >>> import astropy.units as u
    >>> import astroprec as ap
    >>> mine = ap.PolynomialPrecession(
    ...     [0, 5038.48] * u.arcsec, [84381.41, -0.03] * u.arcsec,
    ...     [0, 4.2] * u.arcsec, [0, -46.8] * u.arcsec,
    ...     name="Linear", years=(1990, 2010), reference="An example",
    ... )
    >>> ap.register_model(mine)
    <precession model Linear>
    >>> ap.MeanEquatorial(precession="Linear").precession is mine
    True
    """
    if not isinstance(model, Precession | Nutation):
        raise TypeError(
            "model must be an instance of Precession or Nutation, such as "
            f"Mine(name, years, reference), not {model!r}."
        )
    if model.name in PRECESSIONS or model.name in NUTATIONS:
        raise ValueError(f"The name {model.name!r} is taken; give the model another.")
    if "+" in model.name or not simplify(model.name):
        raise ValueError(
            f"Cannot register {model.name!r}: a name needs a letter or digit, and no "
            "'+', which joins a precession to a nutation."
        )
    registry: Any = PRECESSIONS if isinstance(model, Precession) else NUTATIONS
    registry.add(model)
    return model


def models_for(
    span: tuple[float, float], precession: Any = None, nutation: Any = None
) -> tuple[Precession, Nutation]:
    """Return the models, choosing any that is None by the years in ``span``."""
    if precession is None:
        # The first that holds for those years; the last reaches the limit on all dates.
        for precession in ("IAU2006", "Vondrak2011", "Integrated"):
            if validity_warning(get_precession(precession), span) is None:
                break
    if nutation is None:
        nutation = (
            "none" if validity_warning(get_nutation("IAU2006"), span) else "IAU2006"
        )
    return get_precession(precession), get_nutation(nutation)
