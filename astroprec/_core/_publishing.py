"""Making public functions and classes appear to belong to their public module."""

import inspect
import sys


def publish(module: str) -> None:
    """Set ``__module__`` to ``module`` for everything in that module's ``__all__``.

    A pickle then refers to ``astroprec.P04``, not to the private file that defines it.
    So the private files can be renamed without breaking saved pickles.
    """
    namespace = vars(sys.modules[module])
    for name in namespace["__all__"]:
        # This is None for a name that is loaded on first use.
        item = namespace.get(name)
        _set_module(item, module)
        # Doctest skips any method whose module differs from that of its class.
        if inspect.isclass(item):
            for member in vars(item).values():
                _set_module(member, module)


def _set_module(item: object, module: str) -> None:
    """Change only functions and classes that are defined inside ``module``."""
    if callable(item) and getattr(item, "__module__", "").startswith(module):
        item.__module__ = module
