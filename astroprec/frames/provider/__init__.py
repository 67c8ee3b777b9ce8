"""Our models behind astropy's own frames."""

from ._model_astrom import ModelAstrom
