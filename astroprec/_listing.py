"""The table of built-in models."""

from astropy.table import Table

from .nutation import _REGISTRY as NUTATIONS
from .precession._registry import REGISTRY as PRECESSIONS


def available_models() -> Table:
    """List the precession and nutation models that can be chosen by name.

    Returns
    -------
    `~astropy.table.Table`
        With the columns ``kind``, ``name``, ``aliases``, ``first_year``,
        ``last_year`` and ``reference``.
    """
    return Table(
        names=("kind", "name", "aliases", "first_year", "last_year", "reference"),
        rows=[
            (
                model._kind,
                model.name,
                ", ".join(aliases),
                *map(int, model.years),
                model.reference,
            )
            for model, aliases in (*PRECESSIONS, *NUTATIONS)
        ],
    )
