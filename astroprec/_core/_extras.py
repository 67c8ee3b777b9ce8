"""Optional dependencies."""

from importlib import import_module
from typing import Any


def require(module: str, extra: str) -> Any:
    """Import ``module``, or say which extra installs it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"This needs {module.partition('.')[0]}, which the '{extra}' extra brings: "
            f"pip install 'astroprec[{extra}]' "
            f"(in a checkout: pip install '.[{extra}]')."
        ) from error
