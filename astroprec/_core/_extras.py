"""Optional dependencies."""

from importlib import import_module
from typing import Any


def require(module: str, extra: str) -> Any:
    """Import and return ``module``. If it is missing, say which extra installs it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"This needs {package}. Install it with the '{extra}' extra: "
            f"pip install 'astroprec[{extra}]' "
            f"(in a checkout: pip install '.[{extra}]')."
        ) from error
