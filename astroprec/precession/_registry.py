"""The built-in precession models."""

import astropy.units as u

from .._core import Registry
from ..timescales import FIRST_YEAR, LAST_YEAR
from . import _coefficients as published
from ._base import PRESENT_ERA, Precession
from ._iau import IAU76FK5, IAU1976, IAU2000, IAU2006
from ._long_term import LONG_TERM, Integrated, Vondrak2010, Vondrak2011
from ._older import Laskar1986, Newcomb, Owen1990, Simon1994
from ._polynomial import PolynomialPrecession


def _polynomial(
    name: str,
    equator: published.Equator,
    ecliptic: published.Ecliptic,
    reference: str,
    years: tuple[int, int] = PRESENT_ERA,
) -> Precession:
    return PolynomialPrecession(
        psi_a=equator.psi_a * u.arcsec,
        omega_a=equator.omega_a * u.arcsec,
        P_a=ecliptic.P_a * u.arcsec,
        Q_a=ecliptic.Q_a * u.arcsec,
        name=name,
        years=years,
        reference=reference,
    )


_ALIASES = {
    "IAU2006": ("P03",),
    "P03rev2": ("P03rev",),
    "LCprime": ("LC'",),
    "Vondrak2011": ("Vondrak",),
    "IAU1976": ("L77",),
    "IAU76FK5": ("IAU-76/FK5",),
}
_MODELS = (
    IAU2006("IAU2006", PRESENT_ERA, "Capitaine et al. 2003"),
    _polynomial(
        "P03rev1",
        published.P03REV1_EQUATOR,
        published.P03_ECLIPTIC,
        "Capitaine et al. 2005, Eq. 5",
    ),
    _polynomial(
        "P03rev2",
        published.P03REV2_EQUATOR,
        published.P03_ECLIPTIC,
        "Capitaine et al. 2005, Eq. 11",
    ),
    _polynomial(
        "LC",
        published.LC_EQUATOR,
        published.LC_ECLIPTIC,
        "Liu & Capitaine 2017, Eq. 20",
    ),
    _polynomial(
        "LCprime",
        published.LCPRIME_EQUATOR,
        published.LC_ECLIPTIC,
        "Liu & Capitaine 2017, Eq. 29",
    ),
    _polynomial(
        "IAU2006J2",
        published.IAU2006J2_EQUATOR,
        published.LC_ECLIPTIC,
        "Liu & Huang 2025",
    ),
    Vondrak2011("Vondrak2011", LONG_TERM, "Vondrak et al. 2011"),
    Vondrak2010("Vondrak2010", LONG_TERM, "Vondrak et al. 2010"),
    Integrated("Integrated", (FIRST_YEAR, LAST_YEAR), "astroprec; not peer-reviewed"),
    IAU1976("IAU1976", PRESENT_ERA, "Lieske et al. 1977"),
    IAU76FK5("IAU76FK5", PRESENT_ERA, "Lieske et al. 1977; Aoki et al. 1982"),
    IAU2000("IAU2000", PRESENT_ERA, "Mathews et al. 2002"),
    _polynomial("W94", published.W94_EQUATOR, published.W94_ECLIPTIC, "Williams 1994"),
    _polynomial(
        "B03", published.B03_EQUATOR, published.B03_ECLIPTIC, "Bretagnon et al. 2003"
    ),
    _polynomial(
        "P03prel",
        published.P03PREL_EQUATOR,
        published.P03_ECLIPTIC,
        "Capitaine et al. 2004, Table 6",
    ),
    _polynomial(
        "F03",
        published.F03_EQUATOR,
        published.F03_ECLIPTIC,
        "Fukushima 2003",
        years=(1600, 2200),
    ),
    Owen1990("Owen1990", (-18_000, 22_000), "Owen 1990"),
    Laskar1986("Laskar1986", (-8000, 12_000), "Laskar 1986"),
    Simon1994("Simon1994", (-4000, 8000), "Simon et al. 1994"),
    Newcomb("Newcomb", PRESENT_ERA, "Newcomb 1898; Andoyer 1911"),
)


def get_precession(name: str | Precession) -> Precession:
    """Return the precession model that has a given name.

    Parameters
    ----------
    name : str or `Precession`
        A name from `available_models`. Capitals, spaces, hyphens, underscores and
        accents make no difference. If this is already a model, it is returned.

    Returns
    -------
    `Precession`
        The model.

    Examples
    --------
    >>> import astroprec as ap
    >>> ap.get_precession("Vondrák 2011")
    <precession model Vondrak2011>
    """
    return PRECESSIONS.get(name)


PRECESSIONS = Registry(Precession, get_precession)
for _model in _MODELS:
    PRECESSIONS.add(_model, *_ALIASES.get(_model.name, ()))
