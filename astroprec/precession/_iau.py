"""The models for which ERFA has a matrix."""

import erfa

from .._core import Array
from ._base import MatrixPrecession
from ._geometry import FRAME_BIAS

# The angles that erfa.p06e returns, in its order
_P06E_ANGLES = (
    "epsilon_0", "psi_a", "omega_a", "P_a", "Q_a", "pi_a", "Pi_a", "epsilon_a",
    "chi_a", "z_a", "zeta_a", "theta_a", "p_a", "gamma", "phi", "psi",
)  # fmt: skip


class IAU2006(MatrixPrecession):
    """The P03 model of Capitaine et al. (2003), in its Fukushima-Williams form."""

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        return erfa.ufunc.pmat06(jd1, jd2), erfa.ufunc.obl06(jd1, jd2)

    def _angles(self, jd1: Array, jd2: Array) -> dict[str, Array]:
        # The IAU's own polynomials are used, not angles derived from the matrix.
        angles = dict(zip(_P06E_ANGLES, erfa.p06e(jd1, jd2), strict=True))
        gamma, phi, psi, _ = erfa.pfw06(jd1, jd2)
        return angles | {"gamma_bar": gamma, "phi_bar": phi, "psi_bar": psi}


class IAU2000(MatrixPrecession):
    """The model of Lieske et al. (1977), with the IAU 2000 corrections to its rates."""

    _bias = erfa.bp00(erfa.DJ00, 0.0)[0]

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        _, obliquity_correction = erfa.pr00(jd1, jd2)
        return erfa.pmat00(jd1, jd2), erfa.obl80(jd1, jd2) + obliquity_correction


class IAU1976(MatrixPrecession):
    """The model of Lieske et al. (1977)."""

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        # ERFA's matrix starts from the J2000 axes, and ours from the ICRS.
        return erfa.pmat76(jd1, jd2) @ FRAME_BIAS, erfa.obl80(jd1, jd2)


class IAU76FK5(MatrixPrecession):
    """The same model as the classical reduction has it, with no frame bias."""

    _bias = erfa.ir()

    def _axes(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        return erfa.pmat76(jd1, jd2), erfa.obl80(jd1, jd2)
