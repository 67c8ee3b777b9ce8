"""Tools to compare precession models, derive new ones and judge them against VLBI.

The solver needs SciPy and the plots need Matplotlib; the ``lab`` extra installs both.
"""

from .._core import publish
from ._comparison import compare, years_within
from ._consistency import dynamical_consistency, revise_precession
from ._dynamics import solve_precession
from ._earth import EarthModel
from ._ecliptic_fit import fit_ecliptic
from ._long_term_fit import fit_long_term
from ._nutation_terms import nutation_corrections
from ._offset_fits import FORMS, fit_offsets, offset_statistics
from ._offsets import pole_offsets
from ._orbit import earth_orbit
from ._plots import plot_comparison, plot_pole_offsets, plot_pole_path
from ._spin_axis import integrate_precession

__all__ = [
    "EarthModel",
    "compare",
    "dynamical_consistency",
    "earth_orbit",
    "fit_ecliptic",
    "fit_long_term",
    "fit_offsets",
    "integrate_precession",
    "nutation_corrections",
    "offset_statistics",
    "plot_comparison",
    "plot_pole_offsets",
    "plot_pole_path",
    "pole_offsets",
    "revise_precession",
    "solve_precession",
    "years_within",
]

publish(__name__)
