"""The models for which ERFA has a matrix."""

import erfa

from .._core import Array
from ._base import MatrixPrecession
from ._geometry import FRAME_BIAS

_P06E_ORDER = (
    *("epsilon_0", "psi_a", "omega_a", "P_a", "Q_a", "pi_a", "Pi_a", "epsilon_a"),
    *("chi_a", "z_a", "zeta_a", "theta_a", "p_a", "gamma", "phi", "psi"),
)


class IAU2006(MatrixPrecession):
    """The P03 model, in its Fukushima-Williams form."""

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        return erfa.pmat06(jd1, jd2), erfa.obl06(jd1, jd2)

    def _angles(self, jd1: Array, jd2: Array) -> dict[str, Array]:
        angles = dict(zip(_P06E_ORDER, erfa.p06e(jd1, jd2), strict=True))
        gamma, phi, psi, _ = erfa.pfw06(jd1, jd2)
        return angles | {"gamma_bar": gamma, "phi_bar": phi, "psi_bar": psi}


class IAU2000(MatrixPrecession):
    """Lieske's model with corrected rates."""

    _bias = erfa.bp00(erfa.DJ00, 0.0)[0]

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        return erfa.pmat00(jd1, jd2), erfa.obl80(jd1, jd2) + erfa.pr00(jd1, jd2)[1]


class IAU1976(MatrixPrecession):
    """Lieske's model, which starts from J2000 axes and so needs the frame bias."""

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        return erfa.pmat76(jd1, jd2) @ FRAME_BIAS, erfa.obl80(jd1, jd2)
